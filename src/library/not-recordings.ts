// Files that people take for recordings. They are told by their own bytes, because ffmpeg's complaints change between
// versions, and because it would play the first song of an uncompressed zip as if that were the whole file.

/** RAR, 7-Zip, gzip, and tar, whose mark follows the first file's name. */
const ARCHIVE = /^(?:Rar!\cZ|7z\xbc\xaf|.\x8b\cH|.{257}ustar)/s;
const ZIP = /^PK(?:\cC\cD|\cE\cF)/;
/** Office files are zips, which begin with these entries. */
const DOCUMENT = /^%PDF-|^\{\\rtf|^\xd0\xcf\cQ\xe0|^PK.{28}(?:\[Content_Types\]|_rels\/|word\/|ppt\/|mimetype)/s;
const MIDI = /^(?:MThd|RIFF.{4}RMID)/s;
/** M3U, PLS, ffmpeg's own, Windows Media's, XSPF and DASH. */
const PLAYLIST =
  /^(?:#EXT(?:M3U|INF)|\[playlist\]|ffconcat |<\?(?:wpl|zpl)|(?:<\?xml[^>]*>\s*)?<(?:asx|playlist|MPD)\b)/i;
const CUE_SHEET = /^FILE .+\s+TRACK \d+ AUDIO/m;
const SOUND_PATH = /^https?:\/\/|\.(?:mp3|m4a|mp4|aac|wav|aiff?|flac|ogg|opus|wma)"?$/i;

function isPlaylist(head: string): boolean {
  // Without its byte-order mark and its zeros, UTF-16 reads as ASCII does.
  const isWide = /^(?:\xff\xfe|\xfe\xff)/.test(head);
  const text = (isWide ? head.slice(2).replaceAll('\0', '') : head.replace(/^\xef\xbb\xbf/, '')).trim();
  // A recording's tags may quote a playlist or a cue sheet, but no list has zeros in it.
  if (text.includes('\0')) return false;
  // The plainest M3U has no header, only a path on each line.
  const firstEntry = text.split(/[\r\n]+/).find((line) => !line.startsWith('#')) ?? '';
  return PLAYLIST.test(text) || CUE_SHEET.test(text) || SOUND_PATH.test(firstEntry.trim());
}

/** Given a file's `readHead`, says what it is instead of a recording, as the rest of a sentence after its name. */
export function whyNotRecording(head: string): string | undefined {
  if (DOCUMENT.test(head)) return 'is not an audio file, but a document. Choose the recording itself.';
  if (ZIP.test(head)) return 'is a zip archive. Unpack it, and add the files that are in it.';
  if (ARCHIVE.test(head)) return 'is an archive. Unpack it, and add the files that are in it.';
  if (MIDI.test(head)) {
    return 'is a MIDI file, which holds notes but no sound. Open it in a music program, and export it as MP3 or WAV.';
  }
  return isPlaylist(head) ? 'is a playlist, not a recording. Add the files that it lists.' : undefined;
}
