import { waveformAnswer } from '../../contract/answers/library.ts';
import { type Route, route } from '../../http/route.ts';
import type { Waveforms } from '../../library/waveforms.ts';
import type { Programmes } from '../../services/programmes.ts';
import { sendVod } from '../send-vod.ts';

interface Needs {
  programmes: Programmes;
  waveforms: Waveforms;
}

/** A track as the studio shows and plays it. */
export function previewRoutes({ programmes, waveforms }: Needs): Route[] {
  return [
    route({
      method: 'get',
      path: '/api/tracks/:id/waveform',
      access: 'borrower',
      summary: 'The shape of a track’s sound',
      answer: waveformAnswer,
      handle: async ({ param }) => ({ peaks: await waveforms.of(param('id')) }),
    }),
    route({
      method: 'get',
      path: '/api/tracks/:id/preview/:file',
      access: 'borrower',
      summary: 'A track as listeners would hear it, in HLS: begin with index.m3u8',
      produces: '*/*',
      async handle({ response, param }) {
        const programme = programmes.openTrack(param('id'));
        await sendVod(response, programme, param('file')).finally(() => programme.release());
      },
    }),
  ];
}
