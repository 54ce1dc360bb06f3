//! Finds the statements that assign several names at once, as in `up, down = [...], [...]`. `lcd`
//! does not pair such names with their values, so it refuses them.

use crate::text::glyph_file::tokens::{Kind, Token};

/// How far to either side of its `=` a statement is examined, in tokens.
const REACH: usize = 32;

/// One such statement.
pub struct Unpacking<'t> {
    pub line: usize,
    pub names: Vec<&'t str>,
    /// Whether a list is written among its values.
    pub has_list: bool,
}

/// Adds the statements in `tokens`, and in their blocks, to `found`.
pub fn find<'t>(tokens: &'t [Token<'t>], found: &mut Vec<Unpacking<'t>>) {
    for (index, token) in tokens.iter().enumerate() {
        let before = &tokens[index.saturating_sub(REACH)..index];
        let after = &tokens[index + 1..tokens.len().min(index + REACH)];
        if let Some(block) = token.inside('{') {
            if !before.iter().rev().take(3).any(|word| word.is_any_word("enum")) {
                find(block, found);
            }
        }
        let is_comparison = before.last().is_some_and(|last| last.is_any_mark("=<>!"))
            || after.first().is_some_and(|next| next.is_any_mark("=>"));
        if token.is_mark('=') && !is_comparison {
            found.extend(statement(before, token.line, after));
        }
    }
}

fn statement<'t>(
    before: &'t [Token<'t>],
    line: usize,
    after: &[Token<'_>],
) -> Option<Unpacking<'t>> {
    let start = before.iter().rposition(|token| token.line != line || token.is_mark(';'));
    let mut targets = &before[start.map_or(0, |start| start + 1)..];
    // The names may be in brackets, as in Python's `(a, b) =` and JavaScript's `const [a, b] =`.
    if let Some((last, keywords)) = targets.split_last() {
        if keywords.iter().all(|word| word.is_any_word("const let var")) {
            targets = last.inside('(').or(last.inside('[')).unwrap_or(targets);
        }
    }
    let is_list = targets.windows(2).any(|pair| pair[0].word().is_some() && pair[1].is_mark(','));
    if !is_list || targets.iter().any(|token| token.is_any_mark("=<") || token.is_any_word("in")) {
        return None;
    }
    // C's `int i, n = 3` declares two names and assigns one. Lua's `local a, b = {1}, {2}` assigns
    // both, which shows in its second value.
    let is_declaration = targets.windows(2).any(|pair| pair.iter().all(|it| it.word().is_some()));
    let separator = after.windows(2).find(|pair| pair[0].is_any_mark(",;="));
    let has_two_values =
        separator.is_some_and(|pair| pair[0].is_mark(',') && pair[1].word().is_none());
    if is_declaration && !has_two_values {
        return None;
    }
    let mut values = after.iter().take_while(|token| token.line == line);
    let has_list = values.any(|token| is_long_list(token, 2));
    Some(Unpacking { line, names: targets.iter().filter_map(Token::word).collect(), has_list })
}

/// Whether `token` could hold a glyph's rows, at most `depth` brackets further in.
fn is_long_list(token: &Token<'_>, depth: usize) -> bool {
    match &token.kind {
        Kind::Brackets(_, inner) => {
            inner.len() > 12 || (depth > 0 && inner.iter().any(|it| is_long_list(it, depth - 1)))
        }
        Kind::Text(text) => text.contains("\\x"),
        _ => false,
    }
}
