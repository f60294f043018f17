import type { VNode } from 'preact';
import { useStudio } from '../context.ts';
import { Card } from '../controls.tsx';
import { useResource } from '../hooks.ts';

/** The Amens of the last few minutes. It takes no room until there is one. */
export function AmensCard(): VNode | null {
  const { api, room, roomPath } = useStudio();
  const path = room.state !== 'idle' || room.listeners > 0 ? `${roomPath}/amens` : undefined;
  const { count = 0, names = [] } = useResource<{ count: number; names: string[] }>(api, path, 2).value ?? {};
  if (count === 0) return null;
  return (
    <Card title={count === 1 ? '1 Amen' : `${count} Amens`}>
      <p class="help">
        In the last five minutes{names.length > 0 && ', lately from '}
        {names.map((name, index) => (
          <span key={name}>
            {index > 0 && ', '}
            <bdi>{name}</bdi>
          </span>
        ))}
        .
      </p>
    </Card>
  );
}
