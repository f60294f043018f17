/** The longest stall of a publisher's link after which all that it held back is still played. */
export const MAX_BACKLOG_SECONDS = 30;
