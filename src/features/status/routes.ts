import { statusAnswer } from '../../contract/answers/status.ts';
import { type Route, route } from '../../http/route.ts';
import { METRICS_TYPE, renderMetrics } from './metrics.ts';
import type { StatusReporter } from './status-reporter.ts';

export function statusRoutes(reporter: StatusReporter): Route[] {
  return [
    route({
      method: 'get',
      path: '/api/status',
      access: 'admin',
      summary: 'Sources, listeners, traffic, CPU and disk, as running totals',
      answer: statusAnswer,
      handle: () => reporter.status(),
    }),
    route({
      method: 'get',
      path: '/metrics',
      access: 'admin',
      summary: 'The same for Prometheus',
      produces: 'text/plain',
      async handle({ response }) {
        const text = await renderMetrics(await reporter.status());
        response.writeHead(200, { 'Content-Type': METRICS_TYPE, 'Cache-Control': 'no-store' }).end(text);
      },
    }),
  ];
}
