//! Reads the sections that describe the panel itself: `[display]`, `[timing]` and `[glyphs]`.

use std::{
    path::{Path, PathBuf},
    time::Duration,
};

use super::{Purpose, Wiring, document::Document};
use crate::{
    hardware::hd44780::{
        Bitmap, Code, FontTable, Geometry, MODELS, Model, Oscillator, Size, Timing, Wait,
    },
    sys::{failure::excerpt, files::read_limited},
    text::{Charset, Rom, decode_file, glyph_file, parse_integer, single_character},
};

const LONGEST_PULSE: Duration = Duration::from_millis(1);

const WAITS: [(&str, Wait); 2] = [("timed", Wait::Timed), ("busy", Wait::BusyFlag)];

pub fn geometry(document: &mut Document<'_>, purpose: Purpose) -> Option<Geometry> {
    if !document.has("display", "size") && matches!(purpose, Purpose::Hardware) {
        let message = "the size is missing; add size = \"20x4\" under [display]";
        document.reject("display", "size", message);
    }
    let is_split = document.flag("display", "split") == Some(true);
    let size = document.value("display", "size", str::parse::<Size>)?;
    if !is_split {
        return Some(Geometry::plain(size));
    }
    let geometry = Geometry::split(size);
    if let Err(reason) = &geometry {
        document.reject("display", "split", format!("{reason}; take `split` out"));
    }
    geometry.ok()
}

pub fn model(document: &mut Document<'_>) -> &'static Model {
    let mut choices = Vec::new();
    for model in MODELS {
        choices.extend(model.names.iter().map(|&name| (name, model)));
    }
    document.chip("display", "controller", &choices).unwrap_or(&MODELS[0])
}

pub fn timing(document: &mut Document<'_>) -> Timing {
    let oscillator = document.value("timing", "oscillator_khz", |text| {
        Oscillator::from_khz(parse_integer(text).unwrap_or_default())
    });
    Timing {
        oscillator: oscillator.unwrap_or(Oscillator::DEFAULT),
        wait: document.choice("timing", "wait", &WAITS).unwrap_or_default(),
    }
}

pub fn pulse(document: &mut Document<'_>) -> Duration {
    let pulse = document.value("timing", "pulse", |text| {
        match humantime::parse_duration(&text.to_lowercase().replace(['µ', 'μ'], "u")) {
            Ok(pulse) if pulse <= LONGEST_PULSE => Ok(pulse),
            _ => Err("give a time up to 1ms, such as \"2us\""),
        }
    });
    pulse.unwrap_or_default()
}

/// Returns whether the `reads` key of `section` allows reading from the panel, or `None` if the key
/// is absent or invalid. Records a mistake if it is true although R/W is not wired.
pub fn reads(document: &mut Document<'_>, section: &str, has_rw: bool) -> Option<bool> {
    let reads = document.flag(section, "reads")?;
    if reads && !has_rw {
        document.reject(section, "reads", "`reads` needs `rw`; add it, or take `reads` out");
    }
    Some(reads && has_rw)
}

/// Returns the font table to select in the controller. A WS0010 has several character ROMs, and
/// must be switched to the one that the config describes.
pub fn font_table(model: &Model, rom: &Rom) -> FontTable {
    let is_cyrillic = rom.code('Б').is_some_and(|code| u8::from(Code::Rom(code)) == 0xA0);
    if model.has_font_tables && is_cyrillic { FontTable::Russian } else { FontTable::Japanese }
}

pub fn check_polling(document: &mut Document<'_>, timing: Timing, wiring: &Wiring) {
    if let (Wait::BusyFlag, Some(reason)) = (timing.wait, wiring.why_unreadable("wait = \"busy\""))
    {
        document.reject("timing", "wait", reason);
    }
}

/// Returns the value of `rom` if it is a path that is relative to the config's directory.
pub fn relative_rom(document: &Document<'_>) -> Option<PathBuf> {
    let name = document.entry("display", "rom")?.text.trim();
    (builtin_rom(name).is_none() && Path::new(name).is_relative()).then(|| name.into())
}

fn builtin_rom(name: &str) -> Option<Rom> {
    if name.contains('/') { None } else { Rom::builtin(name) }
}

pub fn charset(document: &mut Document<'_>, config_path: Option<&Path>) -> Charset {
    let directory = config_path.and_then(Path::parent).unwrap_or(Path::new(""));
    let rom = document.value("display", "rom", |name| rom(name, directory));
    let mut charset = Charset { rom: rom.unwrap_or_default(), glyphs: <_>::default() };

    for key in document.keys("glyphs") {
        let Some(entry) = document.entry("glyphs", &key) else { continue };
        match glyph(&key, &entry.text) {
            Ok((character, bitmap)) => drop(charset.glyphs.insert(character, bitmap)),
            Err(problem) => {
                document.reject("glyphs", &key, format!("glyph {}: {problem}", excerpt(&key)))
            }
        }
    }
    charset
}

fn glyph(key: &str, rows: &str) -> Result<(char, Bitmap), String> {
    let character = single_character(key)
        .ok_or("the key must be the one character that this glyph replaces in text")?;
    match &glyph_file::parse_typed(rows.as_bytes()).map_err(|flaw| flaw.reason)?[..] {
        [glyph] => Ok((character, glyph.bitmap)),
        _ => Err("a glyph has 7 or 8 rows, and this has more".into()),
    }
}

/// Loads the character ROM table called `name`, which is either a built-in table or a file. A
/// relative path is resolved against `directory`, the config's directory.
fn rom(name: &str, directory: &Path) -> Result<Rom, String> {
    if let Some(rom) = builtin_rom(name) {
        return Ok(rom);
    }
    let choices = format!("use one of {}, or the path of a table", Rom::names().join(", "));
    let path = directory.join(".").join(name);
    if !name.contains(['/', '.']) && !path.is_file() {
        return Err(choices);
    }
    let table = read_limited(&path, &choices).map_err(|refusal| refusal.0)?;
    Rom::parse(&decode_file(&table)).map_err(|reason| format!("in that table, {reason}"))
}
