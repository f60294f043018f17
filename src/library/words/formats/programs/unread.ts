// The files that hosts bring and that we do not read. Each is refused by its name, so that its markup is never shown as
// words and the host knows which program to go back to.
// biome-ignore-all lint/suspicious/noControlCharactersInRegex: These are the first bytes of binary files.

import { EvensongError } from '../../../../base/errors.ts';
import { isZip, zipEntries } from './zip.ts';

type Kind = readonly [mark: RegExp, name: string, advice?: string];

const COPY = 'Copy its words and paste them, or save them as plain text.';
const SAVE_AS_DOCX = 'Save it again as .docx or as plain text.';
const SAVE_AS_SRT = 'Save it again as SRT or WebVTT.';
const CHOOSE_WORDS = 'Choose the file that has the words.';

/** By their bytes, read as Latin-1. */
const BINARY: readonly Kind[] = [
  [/^%PDF-/, 'a PDF file'],
  [/^\xd0\xcf\x11\xe0.*P\0o\0w\0e\0r\0P\0o\0i\0n\0t\0 \0D\0/s, 'a PowerPoint presentation'],
  [/^\xd0\xcf\x11\xe0.*W\0o\0r\0d\0D\0o\0c\0/s, 'an older Word document (.doc)', SAVE_AS_DOCX],
  [/^\xd0\xcf\x11\xe0/, 'a Microsoft Office file, in an older format or with a password'],
  [/^\xffWPC/, 'a WordPerfect document', SAVE_AS_DOCX],
  [/^SQLite format 3\0/, 'a database, such as that of EasyWorship or OpenLP'],
  [/^EasyWorship Schedule/, 'an EasyWorship schedule'],
  [/^WoW File\n/, 'a Words of Worship file'],
  // Version 7 writes protocol buffers, which begin with a record of the program and hold each slide as RTF.
  [/^\n.[^\P{Cc}\t\n\r].*\{\\rtf/su, 'a ProPresenter file'],
  [/^MThd\0/, 'a MIDI file', CHOOSE_WORDS],
  [/^(?:\x89PNG|\xff\xd8\xff|GIF8[79]a|RIFF.{4}WEBP)/s, 'a picture', 'Type its words, or paste them.'],
  [/^(?:ID3.\0|OggS\0|fLaC\0|RIFF.{4}WAVE|\0.{3}ftyp)/s, 'a sound, video or picture file', CHOOSE_WORDS],
];

/** By the names of the files in them, one a line. */
const ZIPPED: readonly Kind[] = [
  [/^ppt\//m, 'a PowerPoint presentation'],
  [/^xl\//m, 'an Excel workbook'],
  [/^content\.xml$/m, 'an OpenDocument (LibreOffice) file', SAVE_AS_DOCX],
  [/\.iwa$/m, 'a Pages or Keynote file'],
  [/^main\.db$/m, 'an EasyWorship schedule'],
  [/\.os[jd]$/m, 'an OpenLP service', 'Export the song from OpenLP as OpenLyrics.'],
  [/\.pro[456]?$/m, 'a ProPresenter bundle'],
  [/\.mscx$/m, 'a MuseScore score'],
  [/\.opf$/m, 'an EPUB book'],
  [/^META-INF\/container\.xml$/m, 'a MusicXML score'],
];

/** By the name of the root element. */
const MARKUP: readonly Kind[] = [
  [/^RV[A-Z]/, 'a ProPresenter XML file'],
  [/^score-(?:part|time)wise$/, 'a MusicXML score'],
  [/^museScore$/, 'a MuseScore score'],
  [/^(?:html|head|body|meta|div|p|pre|table|h[1-6])$/i, 'a web page (HTML)'],
  [/^(?:wordDocument|package)$/, 'a Word XML document', SAVE_AS_DOCX],
  [/^(?:tt|sami)$/i, 'a file of TTML or SAMI subtitles', SAVE_AS_SRT],
  [/^Eas[iy]Slides$/i, 'an EasySlides XML file'],
  [/^DreamSong$/, 'a DreamBeam XML file'],
  [/^ppl$/, 'a PowerPraise XML file'],
  [/^set$/, 'an OpenSong set', 'Choose the file of one song.'],
];

const TEXT: readonly Kind[] = [
  [/^\{\\rtf/, 'a rich text (RTF) file', SAVE_AS_DOCX],
  [/^MIME-Version: 1\.0/im, 'an email or a saved web page'],
  [/^\{\w+:.*\bVerses:\[/s, 'a VideoPsalm songbook'],
  [/^\["[\w-]+",\s*\{\s*"name"/, 'a FreeShow file'],
  [/^(?:\[\s*)?\{\s*"[^"\n]*"\s*:/, 'a JSON file'],
  [/^\[#\w+:/, 'a SundayPlus file'],
  [/^\[Script Info\]/i, 'a file of SubStation Alpha subtitles', SAVE_AS_SRT],
  [/^\[INFORMATION\]\n\[/, 'a file of SubViewer subtitles', SAVE_AS_SRT],
  [/^\{\d+\}\{\d+\}/, 'a file of MicroDVD subtitles', SAVE_AS_SRT],
  [/^[:*] -?\d+ \d+ -?\d+ /m, 'an UltraStar karaoke file'],
  [/^(?:#EXTM3U|\[playlist\]\n)/i, 'a playlist', CHOOSE_WORDS],
  [/^ *TRACK \d+ AUDIO$/m, 'a cue sheet', CHOOSE_WORDS],
  [/^\\(?:version "|score ?\{|header ?\{|relative )/m, 'a LilyPond score'],
  [/^\\(?:documentclass|begin\{|beginsong|beginverse)/m, 'a LaTeX file'],
  [/^\\id \w{3}\b/, 'a book of the Bible in USFM', 'Import it as a Bible.'],
  [/^(?:%[^\n]*\n+){0,50}X: ?\d+ *\n(?:[A-Z%][^\n]*\n){0,50}K:/, 'a tune in ABC notation'],
  [/^%!PS/, 'a PostScript file'],
];

/** Every mark of a text file is near its start. */
const HEAD_CHARACTERS = 8192;
const PROLOGUE = /^(?:\s*(?:<\?[^<>]*>|<!--.*?-->|<!doctype[^<>]*>))*\s*/is;
const SURELY_MARKUP = /<[/?!]|\/>|<(?:br|html)\b/i;
const ROOT = /^<(?:[\w-]+:)?([\w-]+)[\s/>]/;

const refusal = (name: string, advice = COPY): EvensongError =>
  new EvensongError('unusable', `This is ${name}, which cannot be read as words. ${advice}`);

function refuseAmong(kinds: readonly Kind[], content: string): void {
  const [, name, advice] = kinds.find(([mark]) => mark.test(content)) ?? [];
  if (name) throw refusal(name, advice);
}

export function refuseUnreadBinary(bytes: Buffer): void {
  if (isZip(bytes)) {
    const names = zipEntries(bytes).map(({ name }) => name);
    refuseAmong(ZIPPED, names.join('\n'));
    throw refusal('a zip archive', 'Unpack it, and choose one file of words.');
  }
  refuseAmong(BINARY, bytes.toString('latin1'));
}

export function refuseUnreadText(text: string): void {
  const head = text.trimStart().slice(0, HEAD_CHARACTERS);
  // In a liturgy, "<P>" alone is the priest or the people.
  const root = SURELY_MARKUP.test(text) ? ROOT.exec(head.replace(PROLOGUE, ''))?.[1] : undefined;
  if (root === undefined) refuseAmong(TEXT, head);
  else refuseAmong(MARKUP, root);
  if (root === undefined || root === 'song') return;
  // Words may begin with something like "<All>" or "<i>". A document's root has other elements in it, and ends it.
  const isDocument = /^<[^<>]*>\s*<\w/.test(head) && text.trimEnd().endsWith(`${root}>`);
  if (isDocument) throw refusal("another program's XML", 'Export it as OpenLyrics, or save the words as plain text.');
}
