import { createRequire } from 'node:module';
import { z } from 'zod';
import { RULES } from '../access/rules.ts';
import { problemAnswer } from '../contract/answers/problem.ts';
import { type Endpoint, FORM, type Route, route } from './route.ts';

const JSON_TYPE = 'application/json';
const PARAMETER = /:(\w+)/g;
const FILE_FORM = {
  type: 'object',
  required: ['file'],
  properties: { file: { type: 'string', contentMediaType: 'application/octet-stream' } },
};

function schemaOf(schema: z.ZodType): object {
  const { $schema: _, ...json } = z.toJSONSchema(schema, { io: 'input' });
  return json;
}

function parametersOf({ path, query }: Endpoint): object[] {
  const inPath = [...path.matchAll(PARAMETER)].map(([, name]) => ({
    name,
    in: 'path',
    required: true,
    schema: { type: 'string' },
  }));
  const inQuery = Object.entries<z.ZodType>(query?.shape ?? {}).map(([name, schema]) => ({
    name,
    in: 'query',
    required: !schema.safeParse(undefined).success,
    schema: schemaOf(schema),
  }));
  return [...inPath, ...inQuery];
}

function requestBodyOf({ body, consumes }: Endpoint): object | undefined {
  const content = {
    ...(consumes && { [consumes]: consumes === 'multipart/form-data' ? { schema: FILE_FORM } : {} }),
    ...(body && { [consumes === FORM ? FORM : JSON_TYPE]: { schema: schemaOf(body) } }),
  };
  return body || consumes ? { required: true, content } : undefined;
}

function operationOf(endpoint: Endpoint): object {
  const { summary, access, answer, produces, status = answer || produces ? 200 : 204 } = endpoint;
  const content = answer ? { [JSON_TYPE]: { schema: schemaOf(answer) } } : produces && { [produces]: {} };
  const signedIn = [{ bearer: [] }, { cookie: [] }];
  return {
    summary,
    description: `Who may: ${RULES[access]}`,
    'x-access': access,
    security: access === 'anyone' ? [] : access === 'listener' ? [{}, ...signedIn] : signedIn,
    parameters: parametersOf(endpoint),
    requestBody: requestBodyOf(endpoint),
    responses: {
      [status]: { description: status === 101 ? 'A WebSocket.' : 'Done.', content },
      default: { $ref: '#/components/responses/problem' },
    },
  };
}

function describe(endpoints: readonly Endpoint[], url: string): Record<string, unknown> {
  const { version }: { version: string } = createRequire(import.meta.url)('../../package.json');
  const paths: Record<string, Record<string, object>> = {};
  for (const endpoint of endpoints) {
    const path = endpoint.path.replace(PARAMETER, '{$1}');
    paths[path] = { ...paths[path], [endpoint.method]: operationOf(endpoint) };
  }
  const problem = { 'application/problem+json': { schema: schemaOf(problemAnswer) } };
  return {
    openapi: '3.1.0',
    info: { title: 'Evensong', version, description: 'Times are seconds and instants are ISO 8601.' },
    servers: [{ url }],
    paths,
    components: {
      responses: { problem: { description: 'What went wrong, and what to do next (RFC 9457).', content: problem } },
      securitySchemes: {
        bearer: { type: 'http', scheme: 'bearer', description: 'The admin token, or the key of a host or guest link.' },
        cookie: {
          type: 'apiKey',
          in: 'cookie',
          name: 'evensong-admin',
          description: 'Or any other set by signing in.',
        },
      },
    },
  };
}

/** The route that describes `endpoints` and itself. */
export function openApiRoute(endpoints: readonly Endpoint[], baseUrl: () => string): Route {
  let document: Record<string, unknown> | undefined;
  const self: Route = route({
    method: 'get',
    path: '/api/openapi.json',
    access: 'anyone',
    summary: 'This document',
    answer: z.looseObject({}),
    handle: () => (document ??= describe([...endpoints, self], baseUrl())),
  });
  return self;
}
