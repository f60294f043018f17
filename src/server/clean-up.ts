export type Own = <Part extends { close(): unknown }>(part: Part) => Part;

/** Gives what `build` returns a way to close the parts that it owned, last first. That is also done if it fails. */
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
