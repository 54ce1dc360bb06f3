//! Converts the font and the character ROM tables in `data/` into Rust source, which `src/text/`
//! includes. Parsing them at run time would take a Pi Zero longer than all the rest of the
//! program's start-up.

#![allow(clippy::print_stdout, reason = "that is how a build script talks to cargo")]

use std::{collections::BTreeMap, env, error::Error, fs, path::PathBuf};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn main() -> Result<()> {
    println!("cargo::rerun-if-changed=data");
    let out = PathBuf::from(env::var("OUT_DIR")?);
    fs::write(out.join("font.rs"), font(&fs::read_to_string("data/font.txt")?)?)?;
    for entry in fs::read_dir("data/roms")? {
        let entry = entry?;
        let code = rom(&fs::read_to_string(entry.path())?)?;
        fs::write(out.join(entry.file_name()).with_extension("rs"), code)?;
    }
    Ok(())
}

/// Returns the Rust source of a slice of `(character, eight rows of dots)`, sorted by character.
///
/// The font file is made of bands. A band is a line of code points, followed by eight lines that
/// draw those characters side by side with `#` and `.`.
fn font(text: &str) -> Result<String> {
    let lines: Vec<&str> = text.lines().collect();
    let mut glyphs = BTreeMap::new();
    for band in lines.windows(9).filter(|band| band[0].starts_with("U+")) {
        for (column, word) in band[0].split_whitespace().enumerate() {
            let mut rows = Vec::new();
            for line in &band[1..] {
                let art = line.split_whitespace().nth(column).filter(|art| art.len() == 5);
                let art = art.ok_or(format!("{word} lacks a row of five dots"))?;
                rows.push(u8::from_str_radix(&art.replace('.', "0").replace('#', "1"), 2)?);
            }
            for character in characters(word)? {
                if glyphs.insert(character, rows.clone()).is_some() {
                    return Err(format!("{word} is drawn twice").into());
                }
            }
        }
    }
    Ok(format!("&{:?}", Vec::from_iter(glyphs)))
}

/// Returns the Rust source of a slice of `(code, character, look-alikes)`, with one entry for each
/// row of the table. The look-alikes are other characters that may be shown with that code.
fn rom(table: &str) -> Result<String> {
    let mut entries = Vec::new();
    for line in table.lines().filter(|line| !line.starts_with('#') && !line.starts_with("code")) {
        let mut fields = line.split('\t');
        let code = u8::from_str_radix(fields.next().unwrap_or_default(), 16)?;
        let shown = characters(fields.next().unwrap_or_default())?.pop();
        let also = String::from_iter(characters(fields.next().unwrap_or_default())?);
        entries.push((code, shown, also));
    }
    Ok(format!("&{entries:?}"))
}

/// Returns the characters in a field of space-separated words. A word is either a code point, such
/// as `U+00B0`, or literal characters.
fn characters(field: &str) -> Result<Vec<char>> {
    let mut characters = Vec::new();
    for word in field.split(' ') {
        match word.strip_prefix("U+") {
            Some(digits) => characters.push(u32::from_str_radix(digits, 16)?.try_into()?),
            None => characters.extend(word.chars()),
        }
    }
    Ok(characters)
}
