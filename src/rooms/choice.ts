/** What a host chose to play in a session. */
export type Choice = { service: string; track?: undefined } | { track: string; service?: undefined };

/** From columns or fields, of which at most one is set. */
export function choiceOf({ service, track }: { service?: string | null; track?: string | null }): Choice | undefined {
  if (service) return { service };
  return track ? { track } : undefined;
}

export function isSameChoice(a: Choice, b: Choice): boolean {
  return a.service === b.service && a.track === b.track;
}
