/** Present while the host takes raised hands. Whose hands are up is told to the host alone. */
export interface CircleView {
  /** New each time that the circle is opened, so that a page does not carry a hand over from the last. */
  id: string;
}

/** What a listener is told of their own hand, when they ask over HTTP. */
export interface HandJson {
  state: 'down' | 'raised' | 'invited' | 'declined';
}

/** What the host is told, when they ask over HTTP. */
export interface CircleJson {
  canOpen: boolean;
  isOpen: boolean;
  hands: { id: string; name: string | null; state: 'raised' | 'invited' | 'speaking' }[];
}
