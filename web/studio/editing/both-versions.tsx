import type { VNode } from 'preact';

interface BothVersionsProps {
  /** Such as "The title". */
  subject: string;
  mine: string;
  theirs: string;
  onKeepMine(): void;
  onTakeTheirs(): void;
}

/** Shows the two values of something that was changed both here and elsewhere, and has the host choose. */
export function BothVersions({ subject, mine, theirs, onKeepMine, onTakeTheirs }: BothVersionsProps): VNode {
  return (
    <div class="offer">
      <p role="alert">
        {subject} was also changed in another tab, or by someone else.
        <br />
        Yours: <strong dir="auto">{mine}</strong>
        <br />
        Theirs: <strong dir="auto">{theirs}</strong>
      </p>
      <button type="button" onClick={onKeepMine}>
        Keep mine
      </button>
      <button type="button" onClick={onTakeTheirs}>
        Use theirs
      </button>
    </div>
  );
}
