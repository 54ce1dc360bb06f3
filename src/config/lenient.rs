//! Rewrites a loosely typed config as strict TOML. Each input line gives one output line, so line
//! numbers in error messages stay correct.
//!
//! Every bare value is quoted, so `size = 20x4`, `split = True` and `rs = 07` all parse. Values are
//! interpreted later, from their text.

const CURLY_QUOTES: [char; 6] = ['“', '”', '„', '‘', '’', '´'];

/// The delimiters of TOML's multi-line strings.
const FENCES: [&str; 2] = ["'''", "\"\"\""];

pub fn to_toml(text: &str) -> String {
    let mut toml = String::with_capacity(text.len());
    let mut open_fence = None;
    for line in text.lines() {
        if let Some(fence) = open_fence {
            toml += line;
            open_fence = if line.contains(fence) { None } else { open_fence };
        } else if !line.starts_with('#') {
            let mended = mend(line);
            let value = mended.split_once(" = ").map_or("", |(_, value)| value);
            open_fence = FENCES
                .into_iter()
                .find(|fence| value.starts_with(fence) && value.matches(fence).count() == 1);
            toml += &mended;
        }
        toml.push('\n');
    }
    toml
}

fn mend(line: &str) -> String {
    let spaced = line.replace('\u{A0}', " ");
    let trimmed = spaced.trim();
    if trimmed.starts_with(';') || trimmed.starts_with("//") {
        return String::new();
    }
    // The separator may be the second `=`, because the key of a glyph can itself be that character,
    // as in `"=" = [...]`.
    let equals =
        trimmed.match_indices('=').take(2).map(|(at, _)| at).find(|&at| is_key(&trimmed[..at]));
    match equals {
        Some(at) => format!("{} = {}", key(trimmed[..at].trim()), value(trimmed[at + 1..].trim())),
        None => spaced,
    }
}

fn is_key(text: &str) -> bool {
    let text = text.trim();
    let is_quoted =
        text.chars().count() > 2 && text.starts_with(is_quote) && text.ends_with(is_quote);
    is_quoted || !text.is_empty() && !text.contains(|c| is_quote(c) || "#[{=".contains(c))
}

fn is_quote(character: char) -> bool {
    "\"'".contains(character) || CURLY_QUOTES.contains(&character)
}

fn key(text: &str) -> String {
    let is_bare = text.chars().all(|c| c.is_ascii_alphanumeric() || "_-.".contains(c));
    if is_bare || text.starts_with(['"', '\'']) { text.into() } else { quote(text) }
}

fn value(text: &str) -> String {
    if text.starts_with(['\'', '[', '{']) || text.starts_with('"') && text[1..].contains('"') {
        return text.into();
    }
    let before_comment = text.split(['#', ';']).next().unwrap_or_default();
    quote(before_comment.split(" //").next().unwrap_or_default().trim())
}

fn quote(text: &str) -> String {
    let inner = text.strip_prefix(is_quote).and_then(|rest| rest.strip_suffix(is_quote));
    format!("\"{}\"", inner.unwrap_or(text).replace('\\', "\\\\").replace('"', "\\\""))
}
