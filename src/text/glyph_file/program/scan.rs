//! Walks once through the tokens of source code in any language, and records its arrays, constants
//! and function calls.
//!
//! The *target* is the name that the current statement assigns to, such as `tree` in
//! `tree = [4, 14]`. The next list that is found becomes an array with that name.

use super::{
    Program,
    array::{Array, Target},
    calls::Call,
    values::{List, is_type},
};
use crate::{
    hardware::hd44780::Bitmap,
    text::glyph_file::tokens::{Kind, Token, items},
};

/// The maximum number of tokens before an `=` that are searched for the target's name.
const LONGEST_TARGET: usize = 12;

impl<'t> Program<'t> {
    /// Scans `tokens`, recursively. `outer` is the target of the enclosing assignment, and names a
    /// list that has no name of its own, as in `tree = bytes([4, 14])`. `in_call` is set inside
    /// parentheses, where `name=3` is a keyword argument and does not define a constant.
    pub(super) fn scan(
        &mut self,
        tokens: &'t [Token<'t>],
        outer: Option<Target<'t>>,
        in_call: bool,
    ) {
        let mut target = outer;
        let mut index = 0;
        while let Some(token) = tokens.get(index) {
            let before = &tokens[..index];
            let after = &tokens[index + 1..];
            index += 1;
            match &token.kind {
                Kind::Mark(';' | ',') => target = outer,
                Kind::Mark('=' | ':') if is_assignment(before, after) => {
                    target = target_of(before);
                    let Some(named) = target else { continue };
                    let (items, length) = unbracketed(after);
                    if items.len() >= Bitmap::HEIGHT - 1 {
                        if let Some(lists) = self.lists_among(&items) {
                            self.add(target.take(), token.line, &lists);
                            index += length;
                        }
                    } else if !in_call || named.name == "position" {
                        self.assign(named.name, before, after);
                    }
                }
                Kind::Word(_) if starts_statement(before, token) => target = outer,
                // A table entry such as `2: tree` gives a slot, as a call of a wrapper does.
                Kind::Word(_) if self.is_array(token) && is_second_of_pair(before, after) => {
                    let arguments = tokens[index - 3..index].chunks(1).step_by(2).collect();
                    let defined = self.arrays.len();
                    self.calls.push(Call { name: "", line: token.line, arguments, defined });
                }
                Kind::Word(_) | Kind::Mark(_) => {}
                Kind::Text(_) => {
                    if let (Some(_), Some(lists)) = (target, self.lists(token)) {
                        self.add(target.take(), token.line, &lists);
                    }
                }
                Kind::Brackets(..) => self.scan_brackets(token, before, after, &mut target),
            }
        }
    }

    fn scan_brackets(
        &mut self,
        token: &'t Token<'t>,
        before: &'t [Token<'t>],
        after: &'t [Token<'t>],
        target: &mut Option<Target<'t>>,
    ) {
        let Kind::Brackets(bracket, inner) = &token.kind else { return };
        let is_size = *bracket == '[' && items(inner).len() < 2 && !inner.iter().any(is_list);
        if is_size {
            // In Go's `[8]byte{...}`, the size comes after the `=`.
            if let Some(target) = target {
                target.size = Some(inner);
            }
            return;
        }
        let word_before =
            before.last().filter(|last| last.line == token.line).and_then(Token::word);
        if let (Some(name), '(') = (word_before.filter(|&word| word != "return"), *bracket) {
            let first_array = self.arrays.len();
            let arguments = items(inner);
            let is_definition = after.first().is_some_and(|next| next.inside('{').is_some())
                || before.iter().rev().nth(1).is_some_and(|word| word.is_any_word("def void"))
                || matches!(&inner[..], [a, b, ..] if is_type(a) && a.word().and(b.word()).is_some());
            // A call with one argument, such as `bytes([4, 14])`, passes the target's name on to
            // the list. A list among several arguments is more likely to be pin numbers.
            let is_wrapper = arguments.iter().filter(|item| !is_short_text(item)).count() == 1;
            self.scan(inner, if is_wrapper { *target } else { None }, true);
            if !is_definition {
                let arguments = arguments.into_iter().map(without_keyword).collect();
                self.calls.push(Call { name, line: token.line, arguments, defined: first_array });
            }
            return;
        }
        if before.iter().rev().take(3).any(|token| token.is_any_word("enum")) {
            return self.enumerate(inner);
        }
        if target.is_none() && *bracket == '{' {
            // C++ can initialise an array without `=`, as in `byte t[8]{...}`, so look for a target
            // before the braces. Java's `new byte[]{...}` looks similar, but its word is a type and
            // not a name.
            let is_new = before.iter().rev().take(4).any(|token| token.is_any_word("new"));
            *target = target_of(before).filter(|named| named.size.is_some() && !is_new);
        }
        let is_block = inner.iter().any(|token| token.is_mark(';'));
        let is_scalar = *bracket == '(' && self.constant(inner).is_some();
        match self.lists(token) {
            Some(lists) if !is_block && !is_scalar => self.add(target.take(), token.line, &lists),
            _ => self.scan(inner, None, *bracket == '('),
        }
    }

    fn add(&mut self, target: Option<Target<'t>>, line: usize, lists: &[List]) {
        let array = Array::new(self, target, line, lists);
        for list in lists {
            if let List::Member(index) = *list {
                self.arrays[index].is_member = true;
            }
        }
        if let Some(name) = array.name {
            self.definitions.entry(name).or_default().push(self.arrays.len());
        }
        self.arrays.push(array);
    }

    /// Records an assignment such as `NAME = 3` as a constant. The name is marked as not constant
    /// if the value is unknown, is a loop counter's, or differs from an earlier one.
    fn assign(&mut self, name: &'t str, before: &[Token<'_>], after: &[Token<'_>]) {
        let is_type_hint = after.get(1).is_some_and(|next| next.is_mark('='));
        if is_type_hint {
            return;
        }
        let is_loop = before.iter().rev().take(2).any(|token| token.is_any_word("for"));
        let is_alone =
            after.get(1).is_none_or(|it| it.is_any_mark(";,") || it.line > after[0].line);
        let is_fixed = is_alone && !is_loop && !self.uses.changed_at.contains_key(name);
        let value = if is_fixed { self.constant(&after[..1]) } else { None };
        if name == "position" {
            self.positions.extend(value);
        }
        let known = self.constants.entry(name).or_insert(value);
        if *known != value {
            *known = None;
        }
    }

    fn enumerate(&mut self, members: &'t [Token<'t>]) {
        let mut value = Some(0);
        for member in items(members) {
            if let Some(given) = member.get(2..) {
                value = self.constant(given);
            }
            self.constants.extend(member[0].word().map(|name| (name, value)));
            value = value.and_then(|value: u32| value.checked_add(1));
        }
    }
}

fn is_list(token: &Token<'_>) -> bool {
    match &token.kind {
        Kind::Brackets(bracket, _) => *bracket != '(',
        Kind::Text(text) => text.len() > Bitmap::HEIGHT,
        _ => false,
    }
}

/// Removes the keyword from a keyword argument, so that `bitmap=tree` becomes `tree`.
fn without_keyword<'t>(argument: &'t [Token<'t>]) -> &'t [Token<'t>] {
    match argument {
        [_, mark, value, ..] if mark.is_any_mark("=:") && !value.is_mark(':') => &argument[2..],
        _ => argument,
    }
}

/// Whether the word between `before` and `after` is the `b` of `a: b` or of `(a, b)`.
fn is_second_of_pair(before: &[Token<'_>], after: &[Token<'_>]) -> bool {
    matches!(before, [.., _, colon] if colon.is_mark(':'))
        || matches!((before, after), ([_, comma], []) if comma.is_mark(','))
}

/// Whether `item` is a string of one character, such as the type code in `array('B', [4, 14])`.
fn is_short_text(item: &[Token<'_>]) -> bool {
    matches!(item, [Token { kind: Kind::Text(text), .. }] if text.len() == 1)
}

/// Whether the `=` or `:` between `before` and `after` is an assignment, and not part of `==`,
/// `<=`, `+=` or `::`.
fn is_assignment(before: &[Token<'_>], after: &[Token<'_>]) -> bool {
    let follows_operator =
        matches!(before.last(), Some(Token { kind: Kind::Mark(mark), .. }) if *mark != ':');
    !follows_operator && after.first().is_some_and(|next| !next.is_any_mark("=:"))
}

/// Whether `word` starts a new statement: it is the first token on its line, and the previous line
/// does not end with `=`.
fn starts_statement(before: &[Token<'_>], word: &Token<'_>) -> bool {
    before.last().is_some_and(|last| last.line < word.line && !last.is_mark('='))
}

/// Finds the target of an assignment in the tokens before its `=`. It handles forms such as
/// `tree[8] PROGMEM`, `TREE: [u8; 8]` and `"tree"`.
fn target_of<'t>(before: &'t [Token<'t>]) -> Option<Target<'t>> {
    let line = before.last()?.line;
    let is_in_statement = |token: &&Token<'_>| token.line == line && !token.is_any_mark(";,=");
    let length = before.iter().rev().take(LONGEST_TARGET).take_while(is_in_statement).count();
    let mut statement = &before[before.len() - length..];
    let colons: Vec<_> = (0..length).filter(|&index| statement[index].is_mark(':')).collect();
    if let [colon] = colons[..] {
        statement = &statement[..colon];
    }

    let mut size = None;
    for token in statement.iter().rev() {
        match &token.kind {
            Kind::Brackets('[', inner) => match &inner[..] {
                [Token { kind: Kind::Text(name), .. }] => return Some(Target { name, size }),
                _ => size = size.or(Some(&inner[..])),
            },
            Kind::Word(word)
                if *word == "PROGMEM" || word.starts_with("__") && word.ends_with("__") => {}
            Kind::Word(name) | Kind::Text(name) => return Some(Target { name, size }),
            _ => {}
        }
    }
    None
}

/// Reads a list without brackets from the start of `tokens`, such as `4, 14, 21` or a YAML sequence
/// of `- 4` lines. Returns the items, and the number of tokens that the list occupies.
fn unbracketed<'t>(tokens: &'t [Token<'t>]) -> (Vec<&'t [Token<'t>]>, usize) {
    let is_yaml = tokens.first().is_some_and(|first| first.is_mark('-'));
    let mut items = Vec::new();
    let mut at = usize::from(is_yaml);
    while tokens.get(at).is_some_and(|token| matches!(token.kind, Kind::Word(_) | Kind::Text(_))) {
        if tokens.get(at + 1).is_some_and(|next| next.is_mark(':')) {
            break;
        }
        items.push(&tokens[at..=at]);
        if !tokens.get(at + 1).is_some_and(|next| next.is_mark(if is_yaml { '-' } else { ',' })) {
            return (items, at + 1);
        }
        at += 2;
    }
    (items, at)
}
