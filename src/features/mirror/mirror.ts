import { EvensongError } from '../../base/errors.ts';
import { Copies, type CopiesOptions } from './copies.ts';

export interface MirrorOptions extends CopiesOptions {
  settings: { s3Url?: string; s3Region?: string; s3PublicUrl?: string };
  s3Keys?: { id: string; secret: string };
}

/** Publishing to S3-compatible storage. Without a bucket it does nothing, and has no timer. */
export class Mirror {
  readonly copies: Copies | undefined;

  constructor({ settings: { s3Url: url, s3Region: region, s3PublicUrl }, s3Keys: keys, ...options }: MirrorOptions) {
    if (!url) return;
    if (!keys) {
      throw new EvensongError('invalid', '--s3-url needs a key. Set EVENSONG_S3_KEY_ID and EVENSONG_S3_SECRET.');
    }
    this.copies = new Copies({ url, region, keys, publicUrl: s3PublicUrl ?? url }, options);
  }

  async close(): Promise<void> {
    await this.copies?.close();
  }
}
