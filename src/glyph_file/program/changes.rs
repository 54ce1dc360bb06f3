//! Finds the places where source code modifies an array or concatenates arrays. `lcd` reads glyphs
//! from the source without running it, so it cannot know the resulting rows, and must refuse such
//! arrays.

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

/// The places where a program modifies or concatenates its arrays.
#[derive(Default)]
pub struct Changes<'t> {
    /// The first line on which each name is changed. Many of the names are not arrays.
    pub by_name: HashMap<&'t str, usize>,
    /// Each `+`, `*` or `.concat()` that may join or repeat lists, as its line number and the
    /// tokens of its left and right operands.
    pub joins: Vec<(usize, [&'t Token<'t>; 2])>,
}

impl<'t> Changes<'t> {
    pub fn of(tokens: &'t [Token<'t>]) -> Self {
        let mut changes = Self::default();
        changes.find(tokens, None);
        changes
    }

    /// Records the changes in `tokens`, recursively. If `tokens` are the contents of brackets on
    /// the right of an assignment, `outer` is the name that is being assigned.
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
                        // The name is reassigned from a part of itself, as in `tile = tile[::-1]`.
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
                // In `tile = [4, 14] + rest`, the literal list is only part of the value of `tile`,
                // so the name counts as changed.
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

/// Whether `before` ends with `=` or `+`, so that the statement continues on the next line.
fn continues(before: &[Token<'_>]) -> bool {
    before.last().is_some_and(|last| last.is_mark('=') || last.is_mark('+'))
}

fn is_indexed(after: &[Token<'_>]) -> bool {
    after.first().is_some_and(|next| next.inside('[').is_some())
}

fn is_plain_assignment(after: &[Token<'_>]) -> bool {
    matches!(after, [equals, value, ..] if equals.is_mark('=') && !value.is_mark('='))
}

/// Whether the name between `before` and `after` is being modified, as in `a += b`, `a[7] = 0`,
/// `a[0]++`, `a.append(0)` or `del a[0]`.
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

/// Whether an indexed name is being declared, as in `byte a[8] = {...}`, and not assigned to, as in
/// `a[7] = 0`. `before` holds the tokens before the name, and `value` is the first after the `=`.
fn is_declaration(before: &[Token<'_>], value: &Token<'_>) -> bool {
    let follows_type = before.last().is_some_and(|last| {
        last.word().is_some() || mark_of(last).is_some_and(|mark| "*&>,".contains(mark))
    });
    let is_initialiser =
        value.inside('{').is_some() || matches!(value.kind, Kind::Text(_) | Kind::Word("new"));
    follows_type && is_initialiser
}

/// Returns the name that a call modifies through its first argument, such as `tile` in
/// `memset(tile, 0, 8)`. Returns `None` if `function` is not known to modify an argument.
fn mutated_argument<'t>(function: &str, after: &'t [Token<'t>]) -> Option<&'t str> {
    let arguments = after.first()?.inside('(')?;
    // A call with one argument is a method call such as `all.append(tile)`, which does not modify
    // its argument.
    let has_several = arguments.iter().any(|token| token.is_mark(','));
    if !MUTATORS.contains(&function) || !has_several {
        return None;
    }
    arguments.iter().take(2).find_map(Token::word)
}

/// Returns the left and right operands if `token` is the operator of `a + b`, `a * 2` or
/// `a.concat(b)`.
fn joined<'t>(
    before: &'t [Token<'t>],
    token: &Token<'_>,
    after: &'t [Token<'t>],
) -> Option<[&'t Token<'t>; 2]> {
    match (&token.kind, before, after) {
        // `tile[0] + tile[1]` is arithmetic on two items, and does not join lists.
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

/// Whether either operand is a list literal, as opposed to a name. `before` holds the tokens up to
/// and including the left operand.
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
