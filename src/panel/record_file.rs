//! Loads and saves the record.
//!
//! The file has two parts. The *header* (its first 4096 bytes) holds the controller's [`State`] and
//! the base. Its format is the same in every release, so a command that is still running from
//! before an upgrade shares the screen with newer ones. The *annex* holds the rest.
//!
//! # Frozen types
//!
//! The file is encoded with postcard, which stores no names. A field is known only by its position
//! and a variant only by its index, so the declarations of these types are the format:
//!
//! | Part | Types |
//! |---|---|
//! | The envelope | `Sealed`, `AnnexPlace` |
//! | The header | `State`, followed by a screen |
//! | A screen | `Screen`, `Size`, `Cell`, `Code`, `Writer`, `Glyph`, `Bitmap`, `Cursor`, `Position`, `Row`, `Col`, `CursorStyle`, `Backlight`, `Colour` |
//! | The annex | `Annex`, `Notices`, `RawModes`, `StartOrder` |
//! | A notice | `Notice`, `Uptime`, `Content`, `Layer`, `Region`, `Piece`, `Shape`, `RomCode`, `Slot` |
//!
//! Do not add, remove, reorder or retype their fields, and do not remove or reorder their variants.
//! New data goes at the end of the annex, where older releases ignore it. A new variant goes last,
//! and an older release then discards any header or annex that uses it. The files in
//! `tests/records/` pin the format.

use anyhow::Result;
use serde::{Deserialize, Serialize};

use super::store::Store;
use crate::{
    hardware::hd44780::Size,
    screen::record::{Notices, RawModes, Record, StartOrder, State},
    screen::{Backlight, Screen},
    sys::uptime::boot_id,
};

/// The fields of a [`Record`] that are not in the header. In the file this struct is followed by
/// the [`StartOrder`] of each notice, and then by [`Record::due_times`]. Older releases neither
/// write nor read those.
///
/// It is stored in the record, so the order of its fields must not change.
#[derive(Serialize, Deserialize)]
struct Annex {
    boot_id: String,
    notices: Notices,
    /// This has no cells if the annex is needed only for the ages. The annex then stays the same
    /// while a marquee moves, and older releases ignore all of it.
    shown: Screen,
    raw_modes: RawModes,
    last_lit: Backlight,
}

/// Returns `None` if the file holds no record, a damaged one, or one that does not fit a panel of
/// `size`.
pub fn load(store: &mut Store, size: Size) -> Option<Record> {
    let (state, base): (State, Screen) = store.load()?;
    if !base.is_valid_for(size) {
        return None;
    }
    let mut record = Record::of(base, state);
    if let Some((annex, rest)) = store.annex::<Annex>() {
        if annex.shown.is_valid_for(size) {
            record.shown = annex.shown;
        }
        record.raw_modes = annex.raw_modes;
        record.last_lit = annex.last_lit;
        if annex.boot_id == boot_id() {
            record.notices = annex.notices;
            let (starts, rest): (Vec<StartOrder>, _) =
                postcard::take_from_bytes(rest).unwrap_or_default();
            for (notice, start) in record.notices.iter_mut().zip(starts) {
                notice.start = start;
            }
            record.due_times = postcard::from_bytes(rest).unwrap_or_default();
        }
    }
    Some(record)
}

/// Returns advice if the file holds the record of a panel that is not of `size`.
pub fn advice_on_size(store: &mut Store, size: Size) -> Option<String> {
    let (_, base): (State, Screen) = store.load()?;
    let other = base.size();
    (other != size).then(|| {
        format!(
            "this config is for a {size}, but the panel was last written as a {other}. Two such \
             configs wipe each other's text, so give all of them the same `size`"
        )
    })
}

pub fn save(store: &mut Store, record: &Record) -> Result<()> {
    let mut annex = None;
    let is_only_base = record.is_only_base();
    if !is_only_base || !record.due_times.is_empty() {
        let starts: Vec<StartOrder> = record.notices.iter().map(|notice| notice.start).collect();
        annex = Some((
            Annex {
                boot_id: boot_id().into(),
                notices: record.notices.clone(),
                shown: if is_only_base { Screen::without_cells() } else { record.shown.clone() },
                raw_modes: record.raw_modes,
                last_lit: record.last_lit.clone(),
            },
            starts,
            &record.due_times,
        ));
    }
    store.prepare_annex(annex)?;
    store.save(&(record.state, &record.base))
}

/// Holds the code to the files in `tests/records/`, whose README gives the commands that made them.
#[cfg(test)]
mod tests {
    use std::{fs, time::Duration};

    use serde::de::DeserializeOwned;
    use serde_json::json;
    use tempfile::NamedTempFile;

    use super::*;
    use crate::{
        hardware::hd44780::{Bitmap, Code, CursorStyle, Position, Register, Slot, Transfer},
        screen::record::{Age, Content, Notice},
        screen::{Colour, Cursor, Glyph, Layer, Region, Writer},
        sys::uptime::Uptime,
        text::{Piece, Shape},
    };

    /// Returns the name of each fixture, and the record that it holds.
    fn fixtures() -> [(&'static str, Record); 5] {
        [
            ("6c32dbb-unfinished", unfinished()),
            ("16a0f2b-text", text_notice()),
            ("ec99537-backlight", backlight_notice()),
            ("998a4a1-raw", raw_bytes_over_two_notices()),
            ("0.5.0-ages", two_ages()),
        ]
    }

    fn unfinished() -> Record {
        let mut base = screen(cells("shift"), [None; 8]);
        base.claim(Region::whole(size()), Writer(17_745));
        base.cursor = cursor(1, 3, CursorStyle::Line);
        base.is_on = false;
        base.backlight = Backlight::Off;
        base.shift = 6;
        Record::of(base, State::Unknown)
    }

    fn text_notice() -> Record {
        let e_acute = Bitmap::from([2, 4, 14, 17, 31, 16, 14, 0]);
        let mut glyphs = [None; 8];
        glyphs[3] = Some(Glyph::Loaded([1, 2, 3, 4, 5, 6, 7, 8].into(), None));
        glyphs[5] = Some(Glyph::Loaded([8, 7, 6, 5, 4, 3, 2, 1].into(), Some('♪')));
        let mut base = screen(cells(""), glyphs);
        base.cursor = cursor(1, 3, CursorStyle::Both);
        base.backlight = Backlight::Rgb([0xFF, 0x80, 0x01]);

        let mut covered = cells("");
        covered[10..13].copy_from_slice(&[(0xDF, Some('°')), (3, None), (0, Some('é'))]);
        glyphs[0] = Some(Glyph::Automatic(e_acute));
        let mut shown = screen(covered, glyphs);
        shown.cursor = cursor(1, 3, CursorStyle::Off);
        shown.backlight = base.backlight.clone();

        let pieces = [
            (rom(0xDF), Some('°')),
            (Shape::Slot(Slot::from(3)), None),
            (Shape::Drawn(e_acute), Some('é')),
        ];
        let mut record = Record { shown, ..Record::of(base, State::Painted) };
        let notice = Notice {
            writer: Writer(2_394_214_901),
            duration: Duration::from_millis(90_500),
            ends_at: Uptime::BOOT + Duration::new(385, 226_678_817),
            content: text("2", "3", 4, &pieces),
            start: StartOrder::default(),
        };
        record.notices.post(notice, Age::New, size());
        record
    }

    fn backlight_notice() -> Record {
        let mut base = Screen::blank(size());
        base.cursor = cursor(0, 5, CursorStyle::Blink);
        base.backlight = Backlight::Colours([Colour::White, Colour::Red].into());
        let mut record = Record::of(base, State::Painted);
        record.shown.backlight = Backlight::Colours([Colour::Red, Colour::Green].into());
        let notice = Notice {
            writer: Writer(3_529_197_906),
            duration: Duration::from_secs(3600),
            ends_at: Uptime::BOOT + Duration::new(3895, 867_861_445),
            content: Content::Backlight(record.shown.backlight.clone()),
            start: StartOrder { ticks: 29_585, id: 17_863 },
        };
        record.notices.post(notice, Age::New, size());
        record
    }

    fn raw_bytes_over_two_notices() -> Record {
        let mut base = screen(cells("base"), [None; 8]);
        base.claim(Region::whole(size()), Writer(819_219_988));
        base.backlight = Backlight::Off;
        let mut record = Record::of(base, State::Overwritten);
        record.last_lit = Backlight::Percent(40);
        record.shown = screen(cells("bahi"), [None; 8]);
        record.shown.backlight = Backlight::Colours([Colour::Green, Colour::Blue].into());
        for byte in [0x05, 0x48] {
            record.raw_modes.follow(Transfer { register: Register::Instruction, byte });
        }
        let upper = Notice {
            writer: Writer(342_463_698),
            duration: Duration::from_secs(600),
            ends_at: Uptime::BOOT + Duration::new(897, 945_382_221),
            content: text("1", "3", 2, &[(rom(b'h'), Some('h')), (rom(b'i'), Some('i'))]),
            start: StartOrder { ticks: 29_794, id: 18_056 },
        };
        let lower = Notice {
            writer: Writer(1_676_732_082),
            duration: Duration::from_secs(3600),
            ends_at: Uptime::BOOT + Duration::new(3896, 943_198_785),
            content: Content::Backlight(record.shown.backlight.clone()),
            start: StartOrder { ticks: 29_693, id: 18_015 },
        };
        record.notices.post(upper, Age::New, size());
        record.notices.post(lower, Age::New, size());
        record
    }

    fn two_ages() -> Record {
        let (old, new) = (Writer(707_948_932), Writer(2_045_284_844));
        let mut base = screen(cells("old     new"), [None; 8]);
        base.claim(Region::whole(size()), old);
        base.claim(Region::new(size(), "2".parse().ok(), <_>::default(), None).unwrap(), new);
        let mut record = Record::of(base, State::Painted);
        record.date(old, Uptime::BOOT + Duration::new(2987, 259_426_677));
        record.date(new, Uptime::BOOT + Duration::new(2987, 267_401_998));
        record
    }

    #[test]
    fn each_fixture_opens_whole_during_the_boot_that_wrote_it() {
        for (name, record) in fixtures() {
            let file = Parts::of(&read(name)).in_this_boot().joined();
            assert_eq!(opened(&file), Some(record), "{name}");
        }
    }

    /// Notices and ages are left out, because whether they are kept depends on the boot.
    #[test]
    fn each_fixture_opens_with_the_checksums_that_its_release_wrote() {
        let timeless =
            |record| Record { notices: Notices::default(), due_times: [].into(), ..record };
        for (name, record) in fixtures() {
            let found = opened(&read(name)).map(timeless);
            assert_eq!(found, Some(timeless(record)), "{name}");
        }
    }

    #[test]
    fn each_record_is_written_byte_for_byte_as_in_its_fixture() {
        for (name, record) in fixtures() {
            let mut expected = Parts::of(&read(name)).in_this_boot();
            if name == "16a0f2b-text" {
                // That release stored no order of starts. This is a list of one default start.
                expected.annex.extend([1, 0, 0]);
            }
            if !expected.annex.is_empty() && record.due_times.is_empty() {
                // Those releases stored no ages. This is an empty list of them.
                expected.annex.push(0);
            }
            let file = NamedTempFile::new().unwrap();
            let mut store = Store::of_file(&file);
            if expected.is_second {
                // An empty annex takes the first place, and leaves no bytes there.
                store.prepare_annex(Some(())).unwrap();
            }
            save(&mut store, &record).unwrap();
            let written = fs::read(&file).unwrap();
            assert_eq!(Parts::of(&written), expected, "{name}");
            assert!(written == expected.joined(), "{name} differs in its envelope");
        }
    }

    #[test]
    fn the_fixtures_use_every_variant() {
        let stored =
            fixtures().map(|(_, it)| json!([it.state, it.base, it.shown, it.notices, it.last_lit]));
        let stored = json!(stored).to_string();
        let enums = [
            variants::<State>(),
            variants::<Glyph>(),
            variants::<CursorStyle>(),
            variants::<Backlight>(),
            variants::<Colour>(),
            variants::<Content>(),
            variants::<Shape>(),
        ];
        let names = enums.concat();
        for name in &names {
            assert!(stored.contains(&format!("\"{name}\"")), "no fixture uses {name}");
            let uses = names.iter().filter(|other| *other == name).count();
            assert_eq!(uses, 1, "this test cannot tell the variants called {name} apart");
        }
    }

    /// Returns the names of an enum's variants, which serde lists when it meets an unknown one.
    fn variants<T: DeserializeOwned>() -> Vec<String> {
        let error = serde_json::from_value::<T>(json!("?")).err().unwrap().to_string();
        let (_, names) = error.split_once("expected").unwrap();
        assert!(names.contains('`'), "{error}");
        names.split('`').skip(1).step_by(2).map(String::from).collect()
    }

    /// A file without its envelope. The layout is repeated here, apart from `Store`, in order to pin
    /// it and to change the boot's ID, which the checksums cover.
    #[derive(Debug, PartialEq)]
    struct Parts {
        header: Vec<u8>,
        annex: Vec<u8>,
        is_second: bool,
    }

    impl Parts {
        fn of(file: &[u8]) -> Self {
            let (_magic, _checksum, body): ([u8; 4], u32, &[u8]) =
                postcard::from_bytes(file).unwrap();
            let (_, place) = postcard::take_from_bytes::<(State, Screen)>(body).unwrap();
            let header = body[..body.len() - place.len()].to_vec();
            if place.is_empty() {
                return Self { header, annex: Vec::new(), is_second: false };
            }
            let (is_second, length) = postcard::from_bytes(place).unwrap();
            Self { header, annex: file[Self::offset(is_second)..][..length].to_vec(), is_second }
        }

        fn offset(is_second: bool) -> usize {
            if is_second { 0x11000 } else { 0x1000 }
        }

        fn in_this_boot(mut self) -> Self {
            if let Ok((_, rest)) = postcard::take_from_bytes::<String>(&self.annex) {
                self.annex = [&encoded(boot_id()), rest].concat();
            }
            self
        }

        fn joined(self) -> Vec<u8> {
            let Self { mut header, annex, is_second } = self;
            if !annex.is_empty() {
                header.extend(encoded((is_second, annex.len(), crc32fast::hash(&annex))));
            }
            let mut file = encoded((b"lcd1", crc32fast::hash(&header), header));
            if !annex.is_empty() {
                file.resize(Self::offset(is_second), 0);
                file.extend(annex);
            }
            file
        }
    }

    fn encoded(value: impl Serialize) -> Vec<u8> {
        postcard::to_stdvec(&value).unwrap()
    }

    fn read(name: &str) -> Vec<u8> {
        fs::read(format!("{}/tests/records/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
    }

    fn opened(bytes: &[u8]) -> Option<Record> {
        let file = NamedTempFile::new().unwrap();
        fs::write(&file, bytes).unwrap();
        load(&mut Store::of_file(&file), size())
    }

    fn size() -> Size {
        "8x2".parse().unwrap()
    }

    /// Returns the code and the character of each cell of a screen that begins with `ascii`.
    fn cells(ascii: &str) -> Vec<(u8, Option<char>)> {
        format!("{ascii:16}").bytes().map(|byte| (byte, Some(byte.into()))).collect()
    }

    /// Builds a screen through JSON, which sets private fields by name and not by position.
    fn screen(cells: Vec<(u8, Option<char>)>, glyphs: [Option<Glyph>; 8]) -> Screen {
        let mut screen = json!(Screen::blank(size()));
        screen["cells"] =
            cells.iter().map(|(code, text)| json!({ "code": code, "text": text })).collect();
        screen["glyphs"] = json!(glyphs);
        serde_json::from_value(screen).unwrap()
    }

    fn cursor(row: usize, col: usize, style: CursorStyle) -> Cursor {
        Cursor { position: Position::from_indices(row, col), style }
    }

    fn rom(byte: u8) -> Shape {
        let Code::Rom(code) = byte.into() else { panic!("{byte} selects a slot") };
        Shape::Rom(code)
    }

    /// Returns a text of one row, placed as by `--row`, `--col` and `--width`.
    fn text(row: &str, col: &str, width: usize, pieces: &[(Shape, Option<char>)]) -> Content {
        let region = Region::new(size(), row.parse().ok(), col.parse().unwrap(), Some(width));
        let pieces = pieces.iter().map(|&(shape, text)| Piece { shape, text, stands_for: None });
        Content::Text(Layer { region: region.unwrap(), rows: vec![pieces.collect()] })
    }
}
