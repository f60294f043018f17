type Write = (fields: object, message: string) => void;

/** The part of pino that the code uses. Never pass it a stream key or a token. */
export interface Log {
  debug: Write;
  info: Write;
  warn: Write;
  error: Write;
  child(fields: Record<string, unknown>): Log;
}
