import { statusAnswer } from '../../contract/status.ts';
import type { Parts } from '../../http/parts.ts';
import { type Route, route } from '../../http/route.ts';
import { METRICS_TYPE, renderMetrics } from './metrics.ts';

export function monitoringRoutes({ monitor }: Pick<Parts, 'monitor'>): Route[] {
  return [
    route({
      method: 'get',
      path: '/api/status',
      access: 'admin',
      summary: 'Sources, listeners, traffic, CPU and disk, as running totals',
      answer: statusAnswer,
      handle: () => monitor.status(),
    }),
    route({
      method: 'get',
      path: '/metrics',
      access: 'admin',
      summary: 'The same for Prometheus',
      produces: 'text/plain',
      async handle({ response }) {
        const text = await renderMetrics(await monitor.status());
        response.writeHead(200, { 'Content-Type': METRICS_TYPE, 'Cache-Control': 'no-store' }).end(text);
      },
    }),
  ];
}
