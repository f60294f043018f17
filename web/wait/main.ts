// The page for someone whom a cap has turned away. It polls in the background and reloads only on success, so that a
// server that is down does not replace it with an error page.

/** The random part spreads out those who wait. */
const askLater = (): unknown => setTimeout(ask, 5000 + 5000 * Math.random());

async function ask(): Promise<void> {
  const answer = await fetch(location.href, { method: 'HEAD' }).catch(() => undefined);
  if (answer && answer.status < 500) location.reload();
  else askLater();
}

askLater();
