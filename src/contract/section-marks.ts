// The lines of a song that name a section or call for it again, as people write them in the languages of our pages and
// a few of their neighbours.

import { withPlainDigits } from '../base/text/digits.ts';

/** A line such as "Verse 2", "[Chorus]", "Repeat chorus" or "Coro (bis)". */
export interface SectionMark {
  /** The section's name as it was written, without brackets, count or "Repeat". */
  label: string;
  times: number;
  /** Whether it says in words that the section is sung again. */
  isRepeat: boolean;
}

/** The names of one row stand for each other: "Refrain" calls for the section that was labelled "Chorus". */
const NAMES = {
  verse:
    'verse|stanza|vers|verso|strophe|strofa|estrofa|estrofe|couplet|zwrotka|куплет|строфа|절|主歌|[节節]|ubeti|beti|(?:ال)?مقطع|(?:ال)?عدد',
  chorus:
    'chorus|refrain|refrein|refren|refr[ãa]o|refräng|refr?|coro|estribillo|estribilho|ch(?:œ|oe)ur|kehrvers|kehrreim|ritornello|припев|приспів|후렴구?|코러스|副歌|kiitikio|kibwagizo|korasi|pambio|(?:ال)?قرار|(?:ال)?لازمة',
  preChorus: 'pr[eé][- ]?(?:chorus|coro|refrain|refr[ãa]o|estribillo)|передприспів|프리 ?코러스|[导導]歌',
  postChorus: 'post[- ]?chorus',
  bridge: 'bridge|puente|ponte|pont|brücke|брідж|бридж|міст|브릿지|브리지|[桥橋]段|daraja|(?:ال)?جسر',
  ending: 'outro|ending|coda|schluss|кода|закінчення|엔딩|[结結]尾|mwisho|(?:ال)?خاتمة',
  tag: 'tag',
  vamp: 'vamp',
  misc: 'misc',
  intro: 'intro|introducción|introdução|vorspiel|вступ|전주|前奏|utangulizi|(?:ال)?مقدمة',
  interlude: 'interlude|interl[uú]dio|instrumental|turnaround|zwischenspiel|програш|간주|[间間]奏',
};
export type SectionKind = keyof typeof NAMES;
const KINDS = Object.entries(NAMES).map(([kind, names]) => ({
  kind: kind as SectionKind,
  pattern: new RegExp(`^(?:${names})$`, 'iu'),
}));

const NUMERALS = [
  'one|first|i|一|الأول',
  'two|second|ii|二|الثاني',
  'three|third|iii|三|الثالث',
  'four|fourth|iv|四|الرابع',
  'five|fifth|v|五|الخامس',
  'six|sixth|vi|六|السادس',
];
const NUMERAL = NUMERALS.join('|');
/** "2nd verse", "2. Strophe", "2절", "第二节" */
const NUMBER_BEFORE = `第?(?:(\\d{1,3})(?:st|nd|rd|th|er|e|ème|[.ºª]|-?й)? ?|(${NUMERAL})(?: |(?=\\p{sc=Han})))`;
/** "Verse 2b", "Verse II", "Ubeti wa 2" */
const NUMBER_AFTER = `(?: wa)?(?:\\.? ?(\\d{1,3}[a-z]?)|(?: |(?<=\\p{sc=Han}))(${NUMERAL}))`;
/** A remark in brackets, as in "Verse 2 (women)", stays in the label. */
const LABEL = new RegExp(
  `^(?:${NUMBER_BEFORE}|(?:last|final) )?(${Object.values(NAMES).join('|')}|v(?=\\d))(?:${NUMBER_AFTER})?(?: ?\\([^()]{1,40}\\))?$`,
  'iu',
);

const AGAIN =
  'repeat|rpt|again|repetir|repite|repita|repete|se repite|répéter|répétez|reprise|reprendre|wiederholen|wiederholung|wdh|nochmal|повтор(?:ити|ить)?|반복|重[复複唱]|rudia|تكرار|كرر|يعاد|إعادة';
const AGAIN_BEFORE = new RegExp(`^(?:${AGAIN}|back to|go to|to|al|au|ao|zum)[.:]? ?(?:(?:the|el|o|le|du|den) )?`, 'iu');
const AGAIN_AFTER = new RegExp(`[ ,:–-]*[([]?(?:${AGAIN})\\.?[)\\]]?$`, 'iu');
const TIMES = '[xх×]|times|veces|vezes|fois|-?mal|раз[иа]?|번|회|遍|次|مرات';
const TWICE = 'twice|bis|zweimal|двічі|두 ?번|[两兩][遍次]|mara mbili|مرتين|مرتان';
const COUNT = `(?:[xх×*]|mara) ?([1-9])|([1-9]) ?(?:${TIMES})|${TWICE}`;
/** Both "Chorus 2 x2" and "Chorus 2x" end in a count, and only the first is the second chorus. */
const COUNT_AFTER = new RegExp(`[ ,:–-]*[([]?(?:${COUNT})[)\\]]?$`, 'iu');
const COUNT_BEFORE = new RegExp(`^[([]?(?:${COUNT})[)\\]]? `, 'iu');
/** "(x2, then end)", "(softly, x2)" and "x2 (softly)". The German "bis zum Ende" is no count. */
const COUNTS_WITH_REMARK = [
  ` ?\\((?<count>${COUNT})(?:[,;] ?|(?<!bis) )(?<remark>[^()]+)\\)$`,
  ` ?\\((?<remark>[^()]+)[,;] ?(?<count>${COUNT})\\)$`,
  ` \\(?(?<count>${COUNT})\\)? \\((?<remark>[^()]+)\\)$`,
].map((source) => new RegExp(source, 'iu'));
const BRACKETED = /^(?:\[([^[\]]+)\]|\((.+)\)|<(.+)>|【(.+)】|《(.+)》)$/;
/** Longer lines are words, and are not matched against the patterns above. */
const MAX_MARK_LENGTH = 70;

/** Without the brackets, colon, or stars for bold type around it. */
function undecorated(text: string): string {
  const trim = (part: string): string => part.replace(/^[\s*_~–—-]+|[\s*_~–—:：.…-]+$/g, '');
  const bare = trim(text.replace(/（/g, '(').replace(/）/g, ')'));
  return trim(BRACKETED.exec(bare)?.slice(1).find(Boolean) ?? bare);
}

const withCountLast = (text: string): string =>
  COUNTS_WITH_REMARK.reduce((line, pattern) => line.replace(pattern, ' ($<remark>) $<count>'), text);

/** Which section a label means, whatever its language and spelling. `number` is empty if it has none. */
export function sectionNamedBy(label: string): { kind: SectionKind; number: string } | undefined {
  const [, digitsBefore, wordBefore, name, digits, word] = LABEL.exec(withPlainDigits(label.normalize())) ?? [];
  if (!name) return undefined;
  const numeral = (word ?? wordBefore)?.toLowerCase();
  const spelled = numeral && String(NUMERALS.findIndex((row) => row.split('|').includes(numeral)) + 1);
  return {
    kind: KINDS.find(({ pattern }) => pattern.test(name))?.kind ?? 'verse',
    number: (digits ?? digitsBefore ?? spelled ?? '').toLowerCase(),
  };
}

export function sectionMarkIn(text: string): SectionMark | undefined {
  if (text.length > MAX_MARK_LENGTH) return undefined;
  let rest = withCountLast(undecorated(text));
  const digitized = withPlainDigits(rest);
  const count = COUNT_AFTER.exec(digitized) ?? COUNT_BEFORE.exec(digitized);
  if (count) rest = undecorated(rest.slice(0, count.index) + rest.slice(count.index + count[0].length));
  const label = undecorated(rest.replace(AGAIN_BEFORE, '').replace(AGAIN_AFTER, ''));
  if (!sectionNamedBy(label)) return undefined;
  return { label, times: count ? Number(count[1] ?? count[2] ?? 2) : 1, isRepeat: label !== rest };
}
