//! The sections that describe the panel itself: `[display]`, `[timing]` and `[glyphs]`.

use std::{path::Path, time::Duration};

use super::{Purpose, Wiring, document::Document, read_limited};
use crate::{
    failure::excerpt,
    hd44780::{Code, FontTable, Geometry, Model, Oscillator, Size, Timing, Wait},
    text::{Charset, Rom, decode_file, glyph_file, parse_integer, single_character},
};

const LONGEST_PULSE: Duration = Duration::from_millis(1);

pub fn geometry(document: &mut Document<'_>, purpose: Purpose) -> Option<Geometry> {
    if document.entry("display", "size").is_none() && matches!(purpose, Purpose::Hardware) {
        document.object(
            "display",
            "size",
            "the size is missing; add size = \"20x4\" under [display]",
        );
    }
    let is_split = document.flag("display", "split") == Some(true);
    let size = document.value("display", "size", str::parse::<Size>)?;
    if !is_split {
        return Some(Geometry::plain(size));
    }
    let object =
        |reason| document.object("display", "split", format!("{reason}; take `split` out"));
    Geometry::split(size).map_err(object).ok()
}

/// Also returns `pulse`.
pub fn timing(document: &mut Document<'_>) -> (Timing, Duration) {
    let clones = ["hd44780", "hd44780u", "st7066", "st7066u", "aip31066", "aip31066l"];
    let clones = clones.into_iter().chain(["splc780", "splc780d", "ks0066", "ks0066u"]);
    let models = clones.map(|name| (name, Model::Hd44780)).chain([("ws0010", Model::Ws0010)]);
    let model = document.choice("display", "controller", &models.collect::<Vec<_>>());
    let oscillator = document.value("timing", "oscillator_khz", |text| {
        Oscillator::from_khz(parse_integer(text).unwrap_or_default())
    });
    let wait =
        document.choice("timing", "wait", &[("timed", Wait::Timed), ("busy", Wait::BusyFlag)]);
    let pulse = document.value("timing", "pulse", |text| {
        let pulse = humantime::parse_duration(&text.to_lowercase().replace(['µ', 'μ'], "u")).ok();
        pulse
            .filter(|&pulse| pulse <= LONGEST_PULSE)
            .ok_or("give a time up to 1ms, such as \"2us\"")
    });
    let timing = Timing {
        model: model.unwrap_or_default(),
        oscillator: oscillator.unwrap_or(Oscillator::DEFAULT),
        wait: wait.unwrap_or_default(),
    };
    (timing, pulse.unwrap_or_default())
}

/// A WS0010 has several ROMs, and must be told which one the config describes.
pub fn font_table(model: Model, rom: &Rom) -> FontTable {
    let is_cyrillic = rom.code('Б').is_some_and(|code| u8::from(Code::Rom(code)) == 0xA0);
    if model == Model::Ws0010 && is_cyrillic { FontTable::Russian } else { FontTable::Japanese }
}

pub fn check_polling(document: &mut Document<'_>, timing: Timing, wiring: Option<&Wiring>) {
    let reason = wiring.and_then(|wiring| wiring.why_unreadable("wait = \"busy\""));
    if let Some(reason) = reason.filter(|_| timing.wait == Wait::BusyFlag) {
        document.object("timing", "wait", reason);
    }
}

pub fn charset(document: &mut Document<'_>, config_path: Option<&Path>) -> Charset {
    let directory = config_path.and_then(Path::parent).unwrap_or(Path::new(""));
    let rom = document.value("display", "rom", |name| rom(name, directory));
    let mut charset = Charset { rom: rom.unwrap_or_default(), glyphs: <_>::default() };

    let entries = document.section("glyphs").map(|section| section.entries.clone());
    for (key, entry) in entries.into_iter().flatten() {
        let problem = match (single_character(&key), glyph_file::parse(entry.text.as_bytes())) {
            (None, _) => "the key of a glyph is the one character that shows it".into(),
            (_, Err(flaw)) => flaw.reason,
            (_, Ok(glyphs)) if glyphs.len() > 1 => {
                "a glyph has 7 or 8 rows, and this has more".into()
            }
            (Some(character), Ok(glyphs)) => {
                charset.glyphs.extend(glyphs.first().map(|&glyph| (character, glyph)));
                continue;
            }
        };
        document.mistakes.add(entry.line, format!("glyph {}: {problem}", excerpt(&key)));
    }
    charset
}

/// A built-in table, or a file whose path counts from the config's directory.
fn rom(name: &str, directory: &Path) -> Result<Rom, String> {
    if let Some(rom) = Rom::builtin(name).filter(|_| !name.contains('/')) {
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
