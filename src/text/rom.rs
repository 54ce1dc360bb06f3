//! Which character each code of a character ROM shows.

use std::collections::BTreeMap;

use unicode_normalization::UnicodeNormalization;

use crate::{
    failure::excerpt,
    hd44780::{Code, RomCode},
};

struct Builtin {
    name: &'static str,
    /// Trade names, in lower case and without punctuation.
    aliases: &'static [&'static str],
    table: &'static str,
}

const BUILTIN: [Builtin; 5] = [
    Builtin {
        name: "a00",
        aliases: &["hd44780ua00", "st70660a", "ks0066f00", "splc78001", "aip31066001", "japanese"],
        table: include_str!("../../data/roms/a00.tsv"),
    },
    Builtin {
        name: "a02",
        aliases: &["hd44780ua02", "st70660r"],
        table: include_str!("../../data/roms/a02.tsv"),
    },
    Builtin {
        name: "st0b",
        aliases: &["st70660b", "splc78003", "aip31066003"],
        table: include_str!("../../data/roms/st0b.tsv"),
    },
    Builtin {
        name: "cyrillic",
        aliases: &["aip31066002", "splc78002", "st70660t"],
        table: include_str!("../../data/roms/cyrillic.tsv"),
    },
    Builtin { name: "hebrew", aliases: &[], table: include_str!("../../data/roms/hebrew.tsv") },
];

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Rom {
    codes: BTreeMap<char, RomCode>,
    characters: BTreeMap<RomCode, char>,
}

impl Rom {
    pub fn names() -> [&'static str; 5] {
        BUILTIN.map(|rom| rom.name)
    }

    /// A built-in table, by its name or a trade name such as `ST7066U-0A`.
    pub fn builtin(name: &str) -> Option<Self> {
        let name = name.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
        // The letter after a part number marks a revision of the silicon, not of the ROM.
        let revisions = [("7066u", "7066"), ("31066l", "31066"), ("780d", "780"), ("780c", "780")];
        let name = revisions.iter().fold(name, |name, (long, short)| name.replace(long, short));
        let rom = BUILTIN.iter().find(|rom| rom.name == name || rom.aliases.contains(&&*name))?;
        Self::parse(rom.table).ok()
    }

    /// Reads rows of code, character and look-alikes. An error names its line.
    pub fn parse(table: &str) -> Result<Self, String> {
        let mut rows = BTreeMap::new();
        for (number, line) in (1..).zip(table.lines()) {
            let at_line = |reason| format!("line {number}: {reason}");
            let Some((code, row)) = parse_row(line).map_err(at_line)? else { continue };
            if rows.insert(code, row).is_some() {
                return Err(at_line("this code has a row already; keep one of them".into()));
            }
        }
        if rows.is_empty() {
            return Err("it has no rows; each is a code in hex, a tab, and a character".into());
        }
        // Every known ROM has these where ASCII has them, so a table may leave them out.
        for byte in (b' '..=b'z').filter(|byte| !b"\\`".contains(byte)) {
            if let Code::Rom(code) = byte.into() {
                rows.entry(code).or_insert(Row { shown: Some(byte.into()), also: Vec::new() });
            }
        }

        let characters: BTreeMap<_, _> =
            rows.iter().filter_map(|(&code, row)| Some((code, row.shown?))).collect();
        let exact = characters.iter().map(|(&code, &shown)| (shown, code));
        let alike = rows.iter().flat_map(|(&code, row)| row.also.iter().map(move |&it| (it, code)));
        // An exact match beats a look-alike, and then the lower code wins.
        let mut codes = BTreeMap::new();
        for (character, code) in exact.chain(alike) {
            codes.entry(character.nfc().next().unwrap_or(character)).or_insert(code);
        }
        Ok(Self { codes, characters })
    }

    pub fn code(&self, character: char) -> Option<RomCode> {
        self.codes.get(&character).copied()
    }

    pub fn character(&self, code: RomCode) -> Option<char> {
        self.characters.get(&code).copied()
    }
}

struct Row {
    shown: Option<char>,
    also: Vec<char>,
}

fn parse_row(line: &str) -> Result<Option<(RomCode, Row)>, String> {
    let fields = fields(line.trim_start());
    let field = |index| fields.get(index).map_or("", String::as_str);
    let name = field(0).trim().to_lowercase();
    if name.is_empty() || name.starts_with('#') || name == "code" {
        return Ok(None);
    }
    let byte = u8::from_str_radix(name.trim_start_matches("0x"), 16)
        .map_err(|_| format!("{} is not a code; write two hex digits", excerpt(field(0))))?;
    let shown = match characters(field(1))[..] {
        [] if field(1).starts_with(' ') => Some(' '),
        [] => None,
        [shown] => Some(shown),
        _ => return Err(format!("{} is more than one character", excerpt(field(1)))),
    };
    match Code::from(byte) {
        Code::Rom(code) => Ok(Some((code, Row { shown, also: characters(field(2)) }))),
        Code::Slot(_) if shown.is_none() => Ok(None),
        Code::Slot(_) => Err("codes below 10 are glyph slots; use `lcd cgram-load --as`".into()),
    }
}

/// Splits at whatever follows the code, and undoes a spreadsheet's quoting.
fn fields(line: &str) -> Vec<String> {
    let separator = line.chars().find(|c| "\t,; ".contains(*c)).unwrap_or('\t');
    let separator = if line.contains('\t') { '\t' } else { separator };
    let (mut fields, mut rest) = (Vec::new(), Some(line));
    while let Some(text) = rest {
        let text = if separator == ' ' { text.trim_start_matches(' ') } else { text };
        let ends = text.match_indices(separator).map(|(end, _)| end).chain([text.len()]);
        let quoted = ends.clone().take(8).find_map(|end| Some((unquote(&text[..end])?, end)));
        let end = ends.min().unwrap_or_default();
        let (field, end) = quoted.unwrap_or_else(|| (text[..end].into(), end));
        fields.push(field);
        rest = text.get(end + 1..).filter(|_| fields.len() < 3);
    }
    fields
}

fn unquote(field: &str) -> Option<String> {
    let inner = field.strip_prefix('"')?.strip_suffix('"')?;
    (!inner.replace("\"\"", "").contains('"')).then(|| inner.replace("\"\"", "\""))
}

/// A run of characters, in which `U+XXXX` between spaces names one.
fn characters(field: &str) -> Vec<char> {
    let spell = |word: &str| match (parse_code_point(word), super::single_character(word)) {
        (Some(one), _) | (_, Some(one)) => vec![one],
        _ => word.chars().collect(),
    };
    field.split(' ').flat_map(spell).filter(|character| !character.is_control()).collect()
}

pub(super) fn parse_code_point(word: &str) -> Option<char> {
    char::from_u32(u32::from_str_radix(word.strip_prefix("U+")?, 16).ok()?)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::text::{Charset, Shape, Typesetter, font};

    fn byte_of(rom: &Rom, character: char) -> Option<u8> {
        rom.code(character).map(|code| Code::Rom(code).into())
    }

    #[test]
    fn every_character_of_every_table_reaches_its_own_code() {
        for name in Rom::names() {
            let charset = Charset { rom: Rom::builtin(name).unwrap(), ..Charset::default() };
            for &character in charset.rom.characters.values() {
                let lowest = charset.rom.characters.iter().find(|(_, it)| **it == character);
                let pieces = Typesetter::new(&charset).line(&character.to_string());
                let shapes: Vec<_> = pieces.iter().map(|piece| piece.shape).collect();
                assert_eq!(shapes, [Shape::Rom(*lowest.unwrap().0)], "{character} in {name}");
                assert!(font::glyph(character).is_some(), "{character} cannot be drawn");
            }
        }
    }

    #[test]
    fn the_degree_sign_is_where_each_rom_has_it() {
        let degrees = Rom::names().map(|name| byte_of(&Rom::builtin(name).unwrap(), '°'));
        assert_eq!(degrees, [Some(0xDF), Some(0xB0), Some(0xB2), None, None]);
    }

    #[test]
    fn trade_names_are_read_however_they_are_spelt() {
        let names = [("ST7066U-0A", "a00"), ("AIP31066L-002", "cyrillic"), ("splc780d_03", "st0b")];
        for (alias, name) in names {
            assert_eq!(Rom::builtin(alias).unwrap(), Rom::builtin(name).unwrap());
        }
    }

    #[test]
    fn a_table_reads_the_same_from_a_spreadsheet() {
        let clean = Rom::parse("DF\t°\tº\nA0\t,\nA1\t\"\n").unwrap();
        assert_eq!(['°', 'º', 'A'].map(|c| byte_of(&clean, c).unwrap()), [0xDF, 0xDF, 0x41]);
        for table in [
            "code,char,also\n0xdf,°,º\n0xa0,\",\",\n0xa1,\"\"\"\",\n",
            "\"code\";\"char\"\n\"DF\";\"°\";\"º\"\nA0;,\nA1;\"\"\"\"\n",
            "# mine\n\nDF   U+00B0  º\nA0 ,\nA1 \"  \n",
            "code\tchar\talso\tsources\n00\t\t\t0\nDF\t°\tº\t3\nA0\t,\t\t1\nA1\t\"\t\t1\n",
        ] {
            assert_eq!(Rom::parse(table).unwrap(), clean, "{table}");
        }
    }

    #[test]
    fn a_bad_row_is_refused_with_its_line() {
        for row in ["zz\ta", "41\tab", "03\ta", "DF\tb"] {
            let error = Rom::parse(&format!("DF\t°\n{row}\n")).unwrap_err();
            assert!(error.starts_with("line 2: "), "{error}");
        }
    }
}
