/** Registers a part to be closed with the whole, and returns it. */
export type Own = <Part extends { close(): unknown }>(part: Part) => Part;

/**
 * Runs `build`, which registers each part that it opens with `own`. The result gets a `close` that closes those parts,
 * last first. They are also closed if `build` fails.
 */
export async function withCleanUp<Whole>(
  build: (own: Own) => Promise<Whole>,
): Promise<Whole & { close(): Promise<void> }> {
  const parts: { close(): unknown }[] = [];
  const own: Own = (part) => {
    parts.push(part);
    return part;
  };
  const close = async (): Promise<void> => {
    for (let part = parts.pop(); part; part = parts.pop()) await part.close();
  };
  try {
    return { ...(await build(own)), close };
  } catch (error) {
    await close();
    throw error;
  }
}
