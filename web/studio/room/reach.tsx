import type { VNode } from 'preact';
import type { ReachJson } from '../../../src/contract/answers/access.ts';
import { useStudio } from '../context.ts';
import { useResource } from '../hooks.ts';

const REFRESH_SECONDS = 20;

function whoCanOpen({ audience, checked, problems }: ReachJson): string {
  switch (audience) {
    case 'computer':
      return 'Only the computer that runs Evensong can open this link. For phones, it must join a network and be started without --host, or be given a --public-url that they can reach.';
    case 'network':
      return 'Only phones and computers on the same network as Evensong can open this link. For people at home, see “Listeners at home” in the manual.';
    case 'internet':
      return checked
        ? 'This link is on the internet, and leads back to this server. Anyone can open it, unless a firewall stops outsiders.'
        : 'Anyone on the internet can open this link, unless a firewall is in the way.';
    case 'unknown':
      return problems.length > 0
        ? 'This link may not work for listeners.'
        : 'This link works from here, but Evensong cannot tell whether it does from the internet. Try it on a phone with its Wi-Fi off.';
  }
}

/** Says who can open the listener link, and what stands in their way. */
export function Reach(): VNode {
  const { value: reach, fault } = useResource<ReachJson>(useStudio().api, 'api/reach', REFRESH_SECONDS);
  if (!reach) return <p class="help">{fault ? 'Could not check' : 'Checking'} who can open this link.</p>;
  return (
    <>
      <p class="help">
        {whoCanOpen(reach)}
        {reach.restricted && ' The server’s lists of addresses keep some people out.'}
      </p>
      {reach.problems.length > 0 && <p class="warning">Tell whoever runs the server:</p>}
      {reach.problems.map((problem) => (
        <p key={problem} class="warning">
          {problem}
        </p>
      ))}
    </>
  );
}
