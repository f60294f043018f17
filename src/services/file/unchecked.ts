/** What a file says, before it is checked. */
export interface UncheckedService {
  value: unknown;
  /** The line that a field is on, or the nearest one around it. */
  lineOf(path: readonly PropertyKey[]): number | undefined;
}
