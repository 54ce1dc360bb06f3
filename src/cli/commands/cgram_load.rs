//! `lcd cgram-load`. A glyph is the 5x8 bitmap of a custom character, and a slot is one of the
//! eight places for glyphs in the controller's character generator RAM (CGRAM).

use std::{
    io::{self, IsTerminal},
    path::{Path, PathBuf},
};

use anyhow::Result;
use unicode_segmentation::UnicodeSegmentation;

use crate::{
    cli::options::{Globals, values::Text},
    hardware::hd44780::Slot,
    screen::Load,
    sys::failure::{Refusal, excerpt, refuse},
    sys::{console, files},
    text::glyph_file::{self, FileGlyph},
    text::{decode_file, single_character},
};

const EXAMPLES: &str = r#"Examples:
  lcd cgram-load 0 --rows 0,10,31,31,14,4,0,0
  lcd print -e 'I \0 Rust'
  # Load from a text drawing or an Arduino sketch; --as picks a character to print it with
  lcd cgram-load 1 rocket.txt --as 🚀
  lcd print "🚀 deployed"
  lcd cgram-load 2 sketch.ino --name heart --name bell
  lcd cgram-load 1 --free"#;

/// Define a custom character of 5x8 dots
///
/// The panel has eight places for custom characters (glyphs). They are called slots, and are
/// numbered 0 to 7. lcd also uses free slots for characters that the panel lacks. A slot that you
/// load is reserved until you release it with --free or run `lcd init`.
///
/// A glyph has 7 or 8 rows of 5 dots. It can be a text drawing with rows such as "..#..", a list of
/// numbers in decimal, hex or binary, an array in source code such as C or Python, or a PBM or XBM
/// image. If a file has several glyphs, they fill consecutive slots, starting at SLOT.
///
/// If your source code loads glyphs with calls such as createChar, lcd takes those glyphs. The slot
/// numbers in the calls set only their order; the first glyph still goes into SLOT. lcd does not
/// run your code: arrays are loaded as they are written, even if a function would change them
/// first. It refuses a call that computes its glyph, such as createChar(0, invert(up)); pick the
/// array with --name then. It also refuses an array that the code joins, extends or assigns to;
/// give its rows with --rows then.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The slot to load, from 0 to 7
    slot: Slot,

    /// The file to read the glyph from; omit it, or give -, to read stdin
    file: Option<PathBuf>,

    /// Give the glyph here instead of in a file, as one number per row: 4,14,21,4,4,4,4,0
    #[arg(long, value_name = "LIST", conflicts_with = "file", allow_hyphen_values = true)]
    rows: Option<Text>,

    /// Load only the array with this name from source code
    ///
    /// Repeat the flag to load several arrays. They fill the slots in the order given.
    #[arg(long = "name", value_name = "NAME", conflicts_with = "rows")]
    names: Vec<String>,

    /// Show the glyph wherever this character is printed
    ///
    /// If the file has several glyphs, give one character for each, as in --as ab.
    #[arg(long = "as", value_name = "CHAR")]
    characters: Option<Text>,

    /// Release the slot instead of loading it
    #[arg(long, conflicts_with_all = ["file", "rows", "names", "characters"])]
    free: bool,
}

impl Args {
    pub fn run(&self, globals: &Globals) -> Result<()> {
        let config = globals.load_config()?;
        let glyphs = if self.free { Vec::new() } else { self.glyphs()? };
        let loads = self.loads(&glyphs)?;
        globals.open(&config)?.frame(|canvas| {
            if self.free {
                canvas.base().free(self.slot);
            } else {
                canvas.base().load(&loads, &config.charset);
            }
            Ok(())
        })?;
        for (glyph, load) in glyphs.iter().zip(&loads) {
            if let Some(name) = &glyph.name {
                console::hint(format!("{} is in slot {}", excerpt(name), load.slot));
            }
        }
        if let Some(hint) = hint_on_slots(&glyphs, &loads) {
            console::hint(hint);
        }
        Ok(())
    }

    fn loads(&self, glyphs: &[FileGlyph]) -> Result<Vec<Load>, Refusal> {
        let room = Slot::COUNT - self.slot.index();
        if glyphs.len() > room {
            let names =
                glyph_file::list_names(glyphs.iter().filter_map(|glyph| glyph.name.as_deref()));
            let mut advice = if names.is_empty() {
                "copy fewer to a file of their own".into()
            } else {
                format!("pick with --name, from {names}")
            };
            if let Some(highest) = Slot::COUNT.checked_sub(glyphs.len()) {
                advice = format!("start lower, at slot {highest}, or {advice}");
            }
            refuse!(
                "there are {} glyphs, and room for {room} from slot {} on; {advice}",
                glyphs.len(),
                self.slot
            );
        }
        let bindings = self.bindings(glyphs.len())?;
        let mut loads = Vec::new();
        for (index, slot) in Slot::all().skip(self.slot.index()).take(glyphs.len()).enumerate() {
            loads.push(Load { slot, bitmap: glyphs[index].bitmap, binding: bindings[index] });
        }
        Ok(loads)
    }

    fn glyphs(&self) -> Result<Vec<FileGlyph>, Refusal> {
        if let Some(Text(rows)) = &self.rows {
            return glyph_file::parse_typed(rows)
                .map_err(|flaw| Refusal(format!("--rows: {}", flaw.reason)));
        }
        let path = self.file.as_deref().unwrap_or(Path::new("-"));
        if path == Path::new("-") && io::stdin().is_terminal() {
            console::hint("type the glyph's 8 rows; Ctrl-D ends it");
        }
        let bytes = files::read_limited(path, "name a glyph's file, or use --rows")?;
        glyph_file::parse(&bytes, &self.names)
            .map_err(|flaw| Refusal(format!("{}: {flaw}", files::describe(path))))
    }

    fn bindings(&self, count: usize) -> Result<Vec<Option<char>>, Refusal> {
        let Some(Text(typed)) = &self.characters else { return Ok(vec![None; count]) };
        let typed = decode_file(typed);
        let bindings: Vec<_> = typed.graphemes(true).map(single_character).collect();
        if bindings.len() != count || bindings.contains(&None) {
            let typed = excerpt(&typed);
            refuse!(
                "--as cannot be {typed}; give one plain character for each glyph ({count} here)"
            );
        }
        Ok(bindings)
    }
}

/// Returns a hint if the glyphs came from source code that puts them in other slots than `loads`
/// do. Text that was written for that program refers to its glyphs by slot number, and would show
/// the wrong ones.
fn hint_on_slots(glyphs: &[FileGlyph], loads: &[Load]) -> Option<String> {
    let theirs: Vec<u32> = glyphs.iter().map(|glyph| glyph.slot).collect::<Option<_>>()?;
    let mut moves = Vec::new();
    for (&number, Load { slot, .. }) in theirs.iter().zip(loads) {
        if number as usize != slot.index() {
            moves.push(format!("{number} is in slot {slot}"));
        }
    }
    let (&first, &last) = (theirs.first()?, theirs.last()?);
    let advice = if last as usize >= Slot::COUNT {
        "use the new numbers in your text".into()
    } else if last.abs_diff(first) as usize >= theirs.len() {
        "load the glyphs one at a time to keep the program's numbers".into()
    } else {
        format!("`lcd cgram-load {first}` keeps the program's numbers")
    };
    (!moves.is_empty()).then(|| format!("the program's glyph {}; {advice}", moves.join(", ")))
}
