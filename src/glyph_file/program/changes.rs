//! Finds the places where a program changes an array or joins arrays. The reader does not run the
//! program, so it cannot know the rows that result, and must refuse them.

use std::collections::HashMap;

use crate::glyph_file::tokens::{Kind, Token};

/// Methods that change their array, and functions that change their first argument.
const MUTATORS: [&str; 21] = [
    "append",
    "extend",
    "insert",
    "push",
    "push_back",
    "unshift",
    "add",
    "pop",
    "shift",
    "remove",
    "splice",
    "reverse",
    "sort",
    "fill",
    "memcpy",
    "memcpy_P",
    "memmove",
    "memset",
    "bitSet",
    "bitClear",
    "bitWrite",
];
/// The operators that can stand before `=`, as in `+=` and `<<=`.
const OPERATORS: &str = "+-*/%&|^<>";

/// What a program does to its arrays besides defining them.
#[derive(Default)]
pub struct Changes<'t> {
    /// The first line on which each name is changed. Many of the names are not arrays.
    pub by_name: HashMap<&'t str, usize>,
    /// The line of each `+` or `.concat()`, and the operands on both sides of it.
    pub joins: Vec<(usize, [&'t Token<'t>; 2])>,
}

impl<'t> Changes<'t> {
    pub fn of(tokens: &'t [Token<'t>]) -> Self {
        let mut changes = Self::default();
        changes.find(tokens, None);
        changes
    }

    /// `outer` is the name to which the brackets around `tokens` are being assigned.
    fn find(&mut self, tokens: &'t [Token<'t>], outer: Option<&'t str>) {
        let mut assigned = outer;
        for (index, token) in tokens.iter().enumerate() {
            let (before, after) = (&tokens[..index], &tokens[index + 1..]);
            let is_new_line = before.last().is_some_and(|last| last.line < token.line);
            if token.is_mark(';') || (is_new_line && token.word().is_some() && !continues(before)) {
                assigned = outer;
            }
            match &token.kind {
                Kind::Word(name) => {
                    if is_changed(before, after) {
                        self.note(name, token.line);
                    } else if is_plain_assignment(after) {
                        assigned = Some(name);
                    } else if assigned == Some(name) && outer.is_none() && is_indexed(after) {
                        // As in `tile = tile[::-1]`.
                        self.note(name, token.line);
                    }
                    if let Some(argument) = mutated_argument(name, after) {
                        self.note(argument, token.line);
                    }
                }
                Kind::Brackets(_, inner) => self.find(inner, assigned),
                Kind::Mark(_) | Kind::Text(_) => {}
            }
            if let Some(operands) = joined(before, token, after) {
                self.joins.push((token.line, operands));
                // A list in the expression is only a part of what the name gets.
                if let (Some(name), true) = (assigned, has_literal_list(before, operands)) {
                    self.note(name, token.line);
                }
            }
        }
    }

    fn note(&mut self, name: &'t str, line: usize) {
        self.by_name.entry(name).or_insert(line);
    }
}

/// Whether the line ends with an operator, so that the statement goes on.
fn continues(before: &[Token<'_>]) -> bool {
    before.last().is_some_and(|last| last.is_mark('=') || last.is_mark('+'))
}

fn is_indexed(after: &[Token<'_>]) -> bool {
    after.first().is_some_and(|next| next.inside('[').is_some())
}

fn is_plain_assignment(after: &[Token<'_>]) -> bool {
    matches!(after, [equals, value, ..] if equals.is_mark('=') && !value.is_mark('='))
}

/// Whether the name between these tokens is changed: `a += b`, `a[7] = 0`, `a[0]++`, `a.append(0)`
/// or `del a[0]`.
fn is_changed(before: &[Token<'_>], after: &[Token<'_>]) -> bool {
    let indices = after.iter().take_while(|token| token.inside('[').is_some()).count();
    let rest = &after[indices..];
    if before.last().and_then(Token::word) == Some("del") {
        return true;
    }
    if indices > 0 && is_plain_assignment(rest) {
        return !is_declaration(before, &rest[1]);
    }
    let marks: String = rest.iter().take(3).map_while(mark_of).collect();
    match marks.split_once('=') {
        Some(("<" | ">" | "", _)) => false,
        Some((operator, _)) => operator.chars().all(|mark| OPERATORS.contains(mark)),
        None if marks == "." => {
            rest.get(1).and_then(Token::word).is_some_and(|method| MUTATORS.contains(&method))
        }
        None => indices > 0 && (marks.starts_with("++") || marks.starts_with("--")),
    }
}

fn mark_of(token: &Token<'_>) -> Option<char> {
    if let Kind::Mark(mark) = token.kind { Some(mark) } else { None }
}

/// Tells `byte a[8] = {...}` from `a[7] = 0`, by what precedes the name and what starts the value.
fn is_declaration(before: &[Token<'_>], value: &Token<'_>) -> bool {
    let follows_type = before.last().is_some_and(|last| {
        last.word().is_some() || mark_of(last).is_some_and(|mark| "*&>,".contains(mark))
    });
    let is_initialiser =
        value.inside('{').is_some() || matches!(value.kind, Kind::Text(_) | Kind::Word("new"));
    follows_type && is_initialiser
}

/// The name in the first argument of a call such as `memset(tile, 0, 8)`.
fn mutated_argument<'t>(function: &str, after: &'t [Token<'t>]) -> Option<&'t str> {
    let arguments = after.first()?.inside('(')?;
    // With one argument it is a method, as in `all.append(tile)`, which leaves `tile` alone.
    let has_several = arguments.iter().any(|token| token.is_mark(','));
    if !MUTATORS.contains(&function) || !has_several {
        return None;
    }
    arguments.iter().take(2).find_map(Token::word)
}

/// The operands, if `token` is the operator of `a + b`, `a * 2` or `a.concat(b)`.
fn joined<'t>(
    before: &'t [Token<'t>],
    token: &Token<'_>,
    after: &'t [Token<'t>],
) -> Option<[&'t Token<'t>; 2]> {
    match (&token.kind, before, after) {
        // `tile[0] + tile[1]` is arithmetic on two rows.
        (Kind::Mark('+' | '*'), [.., name, row], [_, next, ..])
            if name.word().is_some() && is_row(row) && is_row(next) =>
        {
            None
        }
        (Kind::Mark('+' | '*'), [.., left], [right, ..]) => Some([left, right]),
        (Kind::Word("concat"), [.., left, _], [right, ..]) => Some([left, right]),
        _ => None,
    }
}

/// Whether `token` is an index that selects one item, and not a slice.
fn is_row(token: &Token<'_>) -> bool {
    token
        .inside('[')
        .is_some_and(|index| !index.iter().any(|part| part.is_mark(':') || part.is_mark(',')))
}

/// Whether an operand is a list that is written out. `before` ends with the left operand.
fn has_literal_list(before: &[Token<'_>], [left, right]: [&Token<'_>; 2]) -> bool {
    let is_list = |token: &Token<'_>| match &token.kind {
        Kind::Brackets(_, inner) => {
            inner.iter().any(|item| item.is_mark(',') || item.inside('[').is_some())
        }
        Kind::Text(text) => text.starts_with('\\'),
        _ => false,
    };
    // After a name, square brackets are an index.
    let is_index = before.iter().rev().nth(1).is_some_and(|name| mark_of(name).is_none());
    is_list(left)
        || is_list(right)
        || right.inside('[').is_some()
        || (left.inside('[').is_some() && !is_index)
}
