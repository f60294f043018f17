import { VOD_PLAYLIST } from '../../hls/vod.ts';
import type { Call, Route } from '../../http/route.ts';
import { sendFile } from '../../http/send-file.ts';
import type { DownloadFormat } from '../../services/downloads.ts';
import type { ServiceLinks } from '../../services/service-links.ts';
import { sendVod } from '../send-vod.ts';

const FILE_TYPES: Record<DownloadFormat, string> = { m4a: 'audio/mp4', mp3: 'audio/mpeg' };

/** Players cannot send a token, so the secret is in the address. No cookie is involved, so any page may fetch it. */
function linkRoute(
  file: string,
  summary: string,
  produces: string,
  handle: (key: string, call: Call) => Promise<void>,
): Route {
  return {
    method: 'get',
    path: `/s/:key/${file}`,
    access: 'anyone',
    summary,
    produces,
    handle(call) {
      call.response.set('Access-Control-Allow-Origin', '*');
      return handle(call.param('key'), call);
    },
  };
}

/** A service's stream and downloads, for whoever has its secret link. */
export function serviceLinkRoutes({ serviceLinks }: { serviceLinks: ServiceLinks }): Route[] {
  const downloadRoute = (format: DownloadFormat): Route =>
    linkRoute(`service.${format}`, 'Download a service, by its secret link', FILE_TYPES[format], (key, { response }) =>
      serviceLinks.download(key, format, (path, title) => {
        response.attachment(`${title.replace(/[/\\]/g, '-')}.${format}`).type(FILE_TYPES[format]);
        return sendFile(response.set('Cache-Control', 'private, no-cache'), path);
      }),
    );
  return [
    // The playlist keeps its address through edits. Its segments have the version in theirs, so that no player mixes
    // two versions.
    linkRoute(
      VOD_PLAYLIST,
      'A service in HLS, by its secret link',
      'application/vnd.apple.mpegurl',
      (key, { response }) => {
        const preview = serviceLinks.preview(key);
        return sendVod(response, preview, VOD_PLAYLIST, `${preview.id}/`);
      },
    ),
    linkRoute(':version/:file', 'The media of a service’s playlist', 'audio/mp4', (key, { response, param }) =>
      sendVod(response, serviceLinks.preview(key, param('version')), param('file')),
    ),
    downloadRoute('m4a'),
    downloadRoute('mp3'),
  ];
}
