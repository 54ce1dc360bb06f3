//! Tables that map between Unicode characters and the codes of a controller's character ROM.
//!
//! A table gives the character that each code shows. It may also list *look-alikes*, which are
//! other characters that are similar enough to be shown with that code.

use std::{borrow::Cow, collections::BTreeMap};

use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};

use crate::{
    hardware::hd44780::{Code, RomCode},
    sys::failure::excerpt,
};

struct Builtin {
    name: &'static str,
    /// Other names for this ROM, mostly the makers' part numbers, in lower case and without
    /// punctuation.
    aliases: &'static [&'static str],
    /// The `(code, character, look-alikes)` rows that `build.rs` generates from `data/roms`.
    table: &'static [(u8, Option<char>, &'static str)],
}

/// Fragments of part numbers, each with and without its revision letter.
const REVISIONS: [(&str, &str); 4] =
    [("7066u", "7066"), ("31066l", "31066"), ("780d", "780"), ("780c", "780")];

const BUILTIN: [Builtin; 5] = [
    Builtin {
        name: "a00",
        aliases: &["hd44780ua00", "st70660a", "ks0066f00", "splc78001", "aip31066001", "japanese"],
        table: include!(concat!(env!("OUT_DIR"), "/a00.rs")),
    },
    Builtin {
        name: "a02",
        aliases: &["hd44780ua02", "st70660r"],
        table: include!(concat!(env!("OUT_DIR"), "/a02.rs")),
    },
    Builtin {
        name: "st0b",
        aliases: &["st70660b", "splc78003", "aip31066003"],
        table: include!(concat!(env!("OUT_DIR"), "/st0b.rs")),
    },
    Builtin {
        name: "cyrillic",
        aliases: &["aip31066002", "splc78002", "st70660t"],
        table: include!(concat!(env!("OUT_DIR"), "/cyrillic.rs")),
    },
    Builtin {
        name: "hebrew",
        aliases: &["splc780013", "splc780015"],
        table: include!(concat!(env!("OUT_DIR"), "/hebrew.rs")),
    },
];

/// The table of a character ROM, which supports look-up by character and by code.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rom {
    /// The code for each character and look-alike, sorted by character for binary search.
    codes: Vec<(char, RomCode)>,
    /// The character that each code shows, indexed by code.
    characters: [Option<char>; 256],
}

/// One row of a table: a code, the character that it shows, and its look-alikes (`also`).
struct Entry {
    code: u8,
    shown: Option<char>,
    also: Cow<'static, str>,
}

impl Rom {
    pub fn names() -> [&'static str; 5] {
        BUILTIN.map(|rom| rom.name)
    }

    /// Returns the built-in table with this name, or with this part number, such as `ST7066U-0A`.
    pub fn builtin(name: &str) -> Option<Self> {
        let mut name = name.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
        // The letter after a part number marks a revision of the silicon, not of the ROM.
        for (long, short) in REVISIONS {
            name = name.replace(long, short);
        }
        let rom = BUILTIN.iter().find(|rom| rom.name == name || rom.aliases.contains(&&*name))?;
        Some(rom.load())
    }

    /// Parses a user's table, in which each line has a hexadecimal code, a character and any
    /// look-alikes. The error for a bad line includes its line number.
    pub fn parse(table: &str) -> Result<Self, String> {
        let mut entries = BTreeMap::new();
        for (number, line) in (1..).zip(table.lines()) {
            let entry = parse_line(line).map_err(|reason| format!("line {number}: {reason}"))?;
            let Some(entry) = entry else { continue };
            if entries.insert(entry.code, entry).is_some() {
                return Err(format!(
                    "line {number}: this code is on an earlier line too; keep one of the two"
                ));
            }
        }
        if entries.is_empty() {
            return Err(
                "there are no rows; each row needs a hex code, a tab and a character".into()
            );
        }
        Ok(Self::from_entries(entries.into_values().collect()))
    }

    /// Builds the look-up tables from `entries`, which must be sorted by code.
    fn from_entries(entries: Vec<Entry>) -> Self {
        // Every known ROM has the characters from space to `z`, except backslash and backtick, at
        // their ASCII codes. A table may therefore leave them out.
        let mut characters = [None; 256];
        for byte in (b' '..=b'z').filter(|byte| !b"\\`".contains(byte)) {
            characters[usize::from(byte)] = Some(char::from(byte));
        }
        for entry in &entries {
            characters[usize::from(entry.code)] = entry.shown;
        }

        // If several codes can show a character, the one that is added first is kept. An exact
        // match is therefore preferred to a look-alike, and after that a lower code to a higher.
        let mut codes = Vec::with_capacity(characters.len() + entries.len());
        let mut add = |character, code: u8| {
            if let Code::Rom(code) = code.into() {
                codes.push((composed(character), code));
            }
        };
        for (code, &shown) in (0..=u8::MAX).zip(&characters) {
            if let Some(shown) = shown {
                add(shown, code);
            }
        }
        for entry in &entries {
            for alike in entry.also.chars() {
                add(alike, entry.code);
            }
        }
        codes.sort_by_key(|&(character, _)| character);
        codes.dedup_by_key(|&mut (character, _)| character);
        Self { codes, characters }
    }

    pub fn code(&self, character: char) -> Option<RomCode> {
        let index = self.codes.binary_search_by_key(&character, |&(shown, _)| shown).ok()?;
        Some(self.codes[index].1)
    }

    pub fn character(&self, code: RomCode) -> Option<char> {
        self.characters[usize::from(u8::from(Code::Rom(code)))]
    }
}

/// The default is the A00 ROM, which most panels have.
impl Default for Rom {
    fn default() -> Self {
        BUILTIN[0].load()
    }
}

impl Builtin {
    fn load(&self) -> Rom {
        let mut entries = Vec::with_capacity(self.table.len());
        for &(code, shown, also) in self.table {
            entries.push(Entry { code, shown, also: also.into() });
        }
        Rom::from_entries(entries)
    }
}

/// Normalises a character to NFC, as text is normalised before it is looked up. For example, the
/// ohm sign becomes the Greek capital omega.
fn composed(character: char) -> char {
    if character.is_ascii() || is_nfc_quick([character].into_iter()) == IsNormalized::Yes {
        return character;
    }
    character.nfc().next().unwrap_or(character)
}

/// Parses one line of a table. Returns `Ok(None)` for a line that defines nothing, such as a blank
/// line, a comment or the column headings.
fn parse_line(line: &str) -> Result<Option<Entry>, String> {
    let [code, shown, also] = fields(line.trim_start());
    let digits = code.trim().to_lowercase();
    if digits == "code" && shown.trim().eq_ignore_ascii_case("also") {
        return Err("the columns must be in the order code, char, also".into());
    }
    if digits.is_empty() && !shown.trim().is_empty() {
        return Err("the first column is empty; it must hold the code".into());
    }
    if digits.is_empty() || digits.starts_with('#') || digits == "code" {
        return Ok(None);
    }
    let Ok(byte) = u8::from_str_radix(digits.trim_start_matches("0x"), 16) else {
        return Err(format!(
            "{} is not a code; the first column must be two hex digits, and a title needs a # before it",
            excerpt(&code)
        ));
    };
    let shown = match characters(&shown)[..] {
        [] if shown.starts_with(' ') => Some(' '),
        [] => None,
        [character] => Some(character),
        _ => return Err(format!("{} is more than one character", excerpt(&shown))),
    };
    match Code::from(byte) {
        Code::Rom(_) => {
            Ok(Some(Entry { code: byte, shown, also: Cow::from_iter(characters(&also)) }))
        }
        Code::Slot(_) if shown.is_none() => Ok(None),
        Code::Slot(_) => Err("codes 00 to 0F are glyph slots; use `lcd cgram-load --as`".into()),
    }
}

/// Splits off the first three fields of a line. The separator is a tab if the line has one, and
/// otherwise the first comma, semicolon or space in the line.
fn fields(line: &str) -> [String; 3] {
    let mut separator = '\t';
    if !line.contains('\t') {
        separator = line.chars().find(|c| ",; ".contains(*c)).unwrap_or('\t');
    }
    let mut fields: [String; 3] = Default::default();
    let mut rest = line;
    for field in &mut fields {
        if separator == ' ' {
            rest = rest.trim_start_matches(' ');
        }
        (*field, rest) = first_field(rest, separator);
    }
    fields
}

/// Returns the first field of `text`, and the text after its separator. A field in CSV-style double
/// quotes may contain the separator, and is returned without the quotes.
fn first_field(text: &str, separator: char) -> (String, &str) {
    let ends = text.match_indices(separator).map(|(end, _)| end).chain([text.len()]);
    for end in ends.take(8) {
        if let Some(field) = unquote(&text[..end]) {
            return (field, text.get(end + 1..).unwrap_or_default());
        }
    }
    let (field, rest) = text.split_once(separator).unwrap_or((text, ""));
    (field.into(), rest)
}

fn unquote(field: &str) -> Option<String> {
    let inner = field.strip_prefix('"')?.strip_suffix('"')?;
    if inner.replace("\"\"", "").contains('"') {
        return None;
    }
    Some(inner.replace("\"\"", "\""))
}

/// Returns the characters in a field. A space-separated word of the form `U+XXXX` is read as that
/// code point.
fn characters(field: &str) -> Vec<char> {
    let mut characters = Vec::new();
    for word in field.split(' ') {
        match parse_code_point(word).or(super::single_character(word)) {
            Some(character) => characters.push(character),
            None => characters.extend(word.chars()),
        }
    }
    characters.retain(|character| !character.is_control());
    characters
}

fn parse_code_point(word: &str) -> Option<char> {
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
            for &character in charset.rom.characters.iter().flatten() {
                let lowest = charset.rom.characters.iter().position(|&at| at == Some(character));
                let Code::Rom(lowest) = Code::from(lowest.unwrap() as u8) else { panic!() };
                let pieces = Typesetter::new(&charset).line(&character.to_string());
                let shapes: Vec<_> = pieces.iter().map(|piece| piece.shape).collect();
                assert_eq!(shapes, [Shape::Rom(lowest)], "{character} in {name}");
                assert!(font::glyph(character).is_some(), "{character} cannot be drawn");
            }
        }
    }

    #[test]
    fn a_built_in_table_is_what_its_file_gives_as_a_table_of_ones_own() {
        for name in Rom::names() {
            let path = format!("{}/data/roms/{name}.tsv", env!("CARGO_MANIFEST_DIR"));
            let parsed = Rom::parse(&std::fs::read_to_string(path).unwrap()).unwrap();
            assert_eq!(parsed, Rom::builtin(name).unwrap(), "{name}");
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
        let hebrew = [("SPLC780D-013", "hebrew"), ("SPLC780-015", "hebrew")];
        for (alias, name) in names.into_iter().chain(hebrew) {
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
        for row in ["zz\ta", "41\tab", "03\ta", "DF\tb", "code\talso\tchar", ",E4,µ"] {
            let error = Rom::parse(&format!("DF\t°\n{row}\n")).unwrap_err();
            assert!(error.starts_with("line 2: "), "{error}");
        }
    }
}
