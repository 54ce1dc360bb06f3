//! One walk through a program, which notes its arrays, its constants and its calls.

use super::{
    Program,
    array::{Array, Target},
    calls::Call,
    values::List,
};
use crate::{
    glyph_file::tokens::{Kind, Token, items},
    hd44780::Bitmap,
};

/// The most tokens between a name and its `=`.
const LONGEST_TARGET: usize = 12;

impl<'t> Program<'t> {
    /// A list with no name of its own is for `outer`, as in `tree = bytes([4, 14])`.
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
                Kind::Mark(_) => {}
                Kind::Word(word) => {
                    *self.mentions.entry(word).or_default() += 1;
                    if is_changed(before, after) {
                        self.constants.insert(word, None);
                    }
                    if starts_statement(before, token) {
                        target = outer;
                    }
                }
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
            // Go's `[8]byte{...}` says its size after the `=`.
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
                || before.iter().rev().nth(1).and_then(Token::word) == Some("def");
            self.scan_arguments(inner, *target);
            if !is_definition {
                self.calls.push(Call { name, line: token.line, arguments, defined: first_array });
            }
            return;
        }
        if before.iter().rev().take(3).any(|token| token.word() == Some("enum")) {
            return self.enumerate(inner);
        }
        if target.is_none() && *bracket == '{' {
            // C++ needs no `=`.
            // In Java's `new byte[]{...}`, however, the word before the brackets is a type.
            let is_new = before.iter().rev().take(4).any(|token| token.word() == Some("new"));
            *target = target_of(before).filter(|named| named.size.is_some() && !is_new);
        }
        let is_block = inner.iter().any(|token| token.is_mark(';'));
        let is_scalar = *bracket == '(' && self.constant(inner).is_some();
        match self.lists(token) {
            Some(lists) if !is_block && !is_scalar => self.add(target.take(), token.line, &lists),
            _ => self.scan(inner, None, *bracket == '('),
        }
    }

    fn scan_arguments(&mut self, arguments: &'t [Token<'t>], target: Option<Target<'t>>) {
        // Only a sole argument is the value itself. Of several, a list is likely to be pins.
        let is_wrapper = items(arguments).iter().filter(|item| !is_short_text(item)).count() == 1;
        self.scan(arguments, if is_wrapper { target } else { None }, true);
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

    /// Notes `NAME = 3`, or that the name is no constant.
    fn assign(&mut self, name: &'t str, before: &[Token<'_>], after: &[Token<'_>]) {
        let is_type_hint = after.get(1).is_some_and(|next| next.is_mark('='));
        if is_type_hint {
            return;
        }
        let is_loop = before.iter().rev().take(2).any(|token| token.word() == Some("for"));
        let is_alone = after
            .get(1)
            .is_none_or(|next| next.is_mark(';') || next.is_mark(',') || next.line > after[0].line);
        let value = if is_alone && !is_loop { self.constant(&after[..1]) } else { None };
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

/// As the type code in `array('B', [4, 14])`.
fn is_short_text(item: &[Token<'_>]) -> bool {
    matches!(item, [Token { kind: Kind::Text(text), .. }] if text.len() == 1)
}

/// Whether the `=` or `:` between these is not part of `==`, `<=`, `+=` or `::`.
fn is_assignment(before: &[Token<'_>], after: &[Token<'_>]) -> bool {
    let follows_operator =
        matches!(before.last(), Some(Token { kind: Kind::Mark(mark), .. }) if *mark != ':');
    !follows_operator && after.first().is_some_and(|next| !next.is_mark('=') && !next.is_mark(':'))
}

/// Whether the word between these is a counter: `++i`, `i++` or `i += 1`.
fn is_changed(before: &[Token<'_>], after: &[Token<'_>]) -> bool {
    let is_step = |pair: &[Token<'_>]| {
        (pair[0].is_mark('+') || pair[0].is_mark('-'))
            && (pair[1].is_mark('+') || pair[1].is_mark('-') || pair[1].is_mark('='))
    };
    after.first_chunk::<2>().is_some_and(|pair| is_step(pair))
        || before.last_chunk::<2>().is_some_and(|pair| is_step(pair) && !pair[1].is_mark('='))
}

/// Whether a word is on a new line, and not the value that an `=` on the last was waiting for.
fn starts_statement(before: &[Token<'_>], word: &Token<'_>) -> bool {
    before.last().is_some_and(|last| last.line < word.line && !last.is_mark('='))
}

/// What is assigned to, from the tokens before the `=`: `tree[8] PROGMEM`, `TREE: [u8; 8]`, `"tree"`.
fn target_of<'t>(before: &'t [Token<'t>]) -> Option<Target<'t>> {
    let line = before.last()?.line;
    let is_in_statement = |token: &&Token<'_>| {
        token.line == line && !token.is_mark(';') && !token.is_mark(',') && !token.is_mark('=')
    };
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

/// The items of a list with no brackets, `4, 14, 21` or YAML's `- 4`, and how many tokens it takes.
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
