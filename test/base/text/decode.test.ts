import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { EvensongError } from '../../../src/base/errors.ts';
import { decodeText } from '../../../src/base/text/decode.ts';

const SHORT_WESTERN = ['Noël', 'à', 'Größe', 'Señor', 'God’s “word” – ©', '¡Aleluya!', 'Bênção', 'Så', 'più', 'Jää'];

const PSALM = [
  ['windows-1252', 'L’Éternel est mon berger: je ne manquerai de rien.\nIl me dirige près des eaux paisibles.'],
  ['windows-1252', 'Er weidet mich auf einer grünen Aue.\nNoël, Señor, Bênção, på'],
  ['windows-1250', 'Pan jest pasterzem moim, na niczem mi nie zejdzie.\nDuszę moję posila, prowadzi mię ścieżkami.'],
  ['windows-1250', 'Hospodin jest můj pastýř, nebudu míti nedostatku.'],
  ['windows-1250', 'Az Úr az én pásztorom; nem szűkölködöm.'],
  ['windows-1254', 'Rab çobanımdır, eksiğim olmaz.'],
  ['windows-1251', 'Господь - Пастырь мой; я ни в чем не буду нуждаться:\nОн покоит меня на злачных пажитях'],
  ['windows-1251', 'Отче наш, що єси на небесах, нехай святиться ім’я Твоє,\nнехай прийде Царство Твоє'],
  ['windows-1253', 'Ο Κύριος είναι ο ποιμήν μου· δεν θέλω στερηθή ουδενός.\nΕις βοσκάς χλοεράς με ανέπαυσεν'],
  ['windows-1255', 'מזמור לדוד יהוה רעי לא אחסר\nבנאות דשא ירביצני על מי מנחות ינהלני'],
  ['windows-1256', 'الرب راعي فلا يعوزني شيء\nفي مراع خضر يربضني إلى مياه الراحة يوردني'],
  ['macintosh', 'The Lord’s my shepherd, I’ll not want'],
  ['macintosh', '“Peace be with you,” he said — and was gone'],
  ['macintosh', 'L’Éternel est mon berger. Il me dirige près des eaux paisibles.'],
  ['macintosh', 'Er weidet mich auf einer grünen Aue und führet mich, wie schön'],
  ['macintosh', 'El Señor es mi pastor; nada me faltará.'],
  ['cp850', 'Er führet mich auf rechter Straße, du salbest mein Haupt mit Öl'],
  ['cp850', 'Il me dirige près des eaux, à cause de sa fidélité'],
  ['iso-8859-2', 'Duszę moją posila, prowadzi mię ścieżkami.'],
  [
    'windows-1257',
    'Viešpats yra mano ganytojas, man nieko netrūksta. Žaliose ganyklose veda prie ramių vandenų, sielą gaivina',
  ],
  ['windows-1252', 'SEÑOR, TEN PIEDAD. Él es mi pastor. ÉL VIVE'],
  ['cp866', 'Господь - Пастырь мой; я ни в чем не буду нуждаться:\nОн покоит меня на злачных пажитях'],
  ['iso-8859-5', 'Господь - Пастырь мой; я ни в чем не буду нуждаться:\nОн покоит меня на злачных пажитях'],
  ['maccyrillic', 'Господь - Пастырь мой; я ни в чем не буду нуждаться:\nОн покоит меня на злачных пажитях'],
  ['koi8-r', 'Господь - Пастырь мой; я ни в чем не буду нуждаться:\nОн покоит меня на злачных пажитях'],
  ['koi8-u', 'Отче наш, що єси на небесах, нехай святиться,\nнехай прийде Царство Твоє, як на небі'],
  ['cp932', '主はわたしの牧者であって、わたしには乏しいことがない。\n主はわたしを緑の牧場に伏させ'],
  ['gbk', '耶和华是我的牧者，我必不致缺乏。\n他使我躺卧在青草地上，领我在可安歇的水边。'],
  ['cp950', '耶和華是我的牧者，我必不致缺乏。\n他使我躺臥在青草地上，領我在可安歇的水邊。'],
  ['cp949', '여호와는 나의 목자시니 내가 부족함이 없으리로다\n그가 나를 푸른 초장에 누이시며'],
];

describe('code pages', () => {
  test.each(SHORT_WESTERN)('%s stays Western', (text) => {
    expect(decodeText(iconv.encode(text, 'windows-1252'))).toBe(text);
  });

  test.each(PSALM)('%s: %s', (page, text) => {
    const timed = `[ti:Psalm 23]\n${text.replace(/^/gm, '[00:12.50]')}`;
    expect(decodeText(iconv.encode(text, page))).toBe(text);
    expect(decodeText(iconv.encode(timed, page))).toBe(timed);
  });

  test('too little to go by asks for the encoding, which then settles it', () => {
    const bytes = iconv.encode('Аминь', 'windows-1251');
    expect(() => decodeText(bytes)).toThrow(/name its encoding/);
    expect(decodeText(bytes, 'windows-1251')).toBe('Аминь');
  });

  test.each(['klingon', 'base64', ''])('refuses the encoding "%s"', (name) => {
    expect(() => decodeText(Buffer.from('Amen'), name)).toThrow(/not a known encoding/);
  });
});

describe('Unicode', () => {
  test.each(['utf-8', 'utf-16le', 'utf-16be'])('%s, with and without a mark', (encoding) => {
    for (const [, text] of PSALM) {
      for (const addBOM of [true, false]) expect(decodeText(iconv.encode(text, encoding, { addBOM }))).toBe(text);
    }
  });

  test('a mark outranks the named encoding', () => {
    expect(decodeText(iconv.encode('Noël', 'utf-32le', { addBOM: true }), 'windows-1251')).toBe('Noël');
  });

  test('a stray byte in UTF-8 is named by its line', () => {
    const bytes = Buffer.concat([Buffer.from('Господь\nПастырь\nGod'), Buffer.from([0x92]), Buffer.from('s')]);
    expect(() => decodeText(bytes)).toThrow(/^Line 3 /);
  });
});

test('one stray byte beside one accent is still UTF-8', () => {
  expect(() => decodeText(Buffer.from('No\xc3\xabl\nGod\x92s', 'latin1'))).toThrow(/^Line 2 /);
});

test('a stray zero is named by its line, and does not make the file UTF-16', () => {
  expect(() => decodeText(Buffer.from('The Lord is\nmy\0 shepherd'))).toThrow(/^Line 2 /);
  expect(decodeText(Buffer.from('The Lord is my shepherd\0'))).toBe('The Lord is my shepherd');
});

test('every kind of line end becomes one newline', () => {
  expect(decodeText(Buffer.from('a\r\nb\rc\nd\r\r\ne\u2028f\r\n\r\ng\x1a'))).toBe('a\nb\nc\nd\ne\nf\n\ng');
});

test.each([
  ['an archive', gzipSync('The Lord is my shepherd')],
  ['silence', Buffer.alloc(64)],
  ['a PDF', Buffer.from('%PDF-1.7\n1 0 obj')],
])('refuses %s', (_name, bytes) => {
  expect(() => decodeText(bytes)).toThrow(/not a text file/);
});

test('any bytes give clean text or an error for a person', () => {
  fc.assert(
    fc.property(fc.uint8Array({ maxLength: 40 }), (bytes) => {
      try {
        return !/[\r\0\ufffd]/.test(decodeText(bytes));
      } catch (error) {
        return error instanceof EvensongError;
      }
    }),
    { numRuns: 500 },
  );
});
