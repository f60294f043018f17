import { renderUnicodeCompact } from 'uqr';
import { listenUrl } from '../http/links.ts';
import type { RunningServer } from '../server/server.ts';
import type { Settings } from '../server/settings.ts';

function audience(link: string, { publicUrl }: Settings): string {
  if (publicUrl) return `Anyone who can reach ${publicUrl} can listen.`;
  if (/^(127\.|localhost$|\[::1\]$)/.test(new URL(link).hostname)) {
    return 'Only this computer can reach it. For phones, join a network and leave out --host.';
  }
  return 'Phones and computers on the same network can reach it.\nFor listeners at home, see --public-url in the README.';
}

/** A terminal is told to draw white on black, so that the code scans whatever its theme. */
function qrCode(link: string, inColour: boolean): string {
  const code = renderUnicodeCompact(link, { border: 2 });
  return inColour ? code.replace(/^.+$/gm, '\u001b[97;40m$&\u001b[0m') : code;
}

/** What the host needs to get going. It holds secrets, so it goes to the standard output and never to the log. */
export function banner(
  { links, rooms, adminToken, studioUrl }: RunningServer,
  settings: Settings,
  toTerminal: boolean,
): string {
  const { id, streamKey } = rooms.main.record;
  const link = listenUrl(links, id);
  const kept = adminToken.file ? `is in ${adminToken.file}` : 'is the value of EVENSONG_ADMIN_TOKEN';
  const token = adminToken.file ? `$(cat '${adminToken.file}')` : '$EVENSONG_ADMIN_TOKEN';
  return `
Evensong is ready. Listeners open:  ${link}

${qrCode(link, toTerminal)}

${audience(link, settings)}

To speak to them, open the studio. This link signs you in as admin, so keep it to yourself:
  ${studioUrl}

Or speak from OBS: open Settings > Stream, choose the service "Custom", and paste:
  Server:      ${links.rtmp()}
  Stream Key:  ${streamKey}

To use the API, send the admin token, which ${kept}:
  curl -H "Authorization: Bearer ${token}" ${links.http()}/api/rooms

Press Ctrl+C to stop.
`;
}
