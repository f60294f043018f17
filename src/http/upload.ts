import type { IncomingMessage } from 'node:http';
import type { Readable } from 'node:stream';
import busboy, { type Busboy } from 'busboy';
import { EvensongError, messageOf } from '../base/errors.ts';

const HOW = 'Send one file as multipart/form-data, in the field "file".';

const unreadable = (cause: unknown): EvensongError =>
  new EvensongError('invalid', `The upload could not be read (${messageOf(cause)}). ${HOW}`, { cause });

function formOf(request: IncomingMessage): Busboy {
  try {
    // Browsers and curl send file names in UTF-8, whatever the old standard says.
    return busboy({ headers: request.headers, defParamCharset: 'utf8', limits: { fields: 0 } });
  } catch (cause) {
    throw unreadable(cause);
  }
}

/** The file's bytes. It ends only with the form, so that nothing is kept from a request that is then refused. */
async function* contentOf(file: Readable, formEnded: Promise<unknown>): AsyncGenerator<Uint8Array> {
  try {
    for await (const piece of file) yield piece;
  } catch (cause) {
    throw unreadable(cause);
  }
  const fault = await formEnded;
  if (fault) throw unreadable(fault);
}

/** Streams the form's field `file` into `take`. */
export async function receiveUpload<Result>(
  request: IncomingMessage,
  take: (name: string, content: AsyncIterable<Uint8Array>) => Promise<Result>,
): Promise<Result> {
  const form = formOf(request);
  const ended = new Promise<unknown>((resolve) => form.on('error', resolve).on('close', resolve));
  // After a malformed header busboy reads on, and would never end a file that it met later.
  for (const stream of [request, form]) stream.on('error', (error) => form.destroy(error));
  try {
    return await new Promise<Result>((resolve, reject) => {
      let taken = false;
      form.on('file', (field, file, { filename = '' }) => {
        // The error is ignored here, because the form reports the same one.
        file.on('error', () => {});
        if (form.destroyed) return;
        if (field !== 'file') file.resume();
        else if (taken) form.destroy(new Error('it holds more than one file'));
        else take(filename, contentOf(file, ended)).then(resolve, reject);
        taken ||= field === 'file';
      });
      void ended.then((fault) => taken || reject(unreadable(fault ?? 'it holds no file')));
      request.pipe(form);
    });
  } finally {
    // The rest of the upload is read and thrown away, since a client does not read a refusal until it has finished
    // sending.
    request.unpipe(form).resume();
  }
}
