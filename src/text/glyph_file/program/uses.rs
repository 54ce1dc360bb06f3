//! Finds how source code uses each name. `lcd` does not run the code, so it cannot know the rows of
//! an array that is changed, or of anything that is computed from one.

use std::collections::{HashMap, HashSet};

use super::{calls::is_loader, forms::keeps_rows};
use crate::text::glyph_file::tokens::{Kind, Token, items};

/// Methods that change their array, and functions that change their first argument.
const MUTATORS: &str = "append extend insert push push_back unshift add pop shift remove splice \
    reverse sort fill memcpy memcpy_P memmove memset bitSet bitClear bitWrite";
/// Functions that only measure or copy the memory that their arguments point to.
const READERS: &str = "len sizeof memcpy memcpy_P pgm_read_byte pgm_read_byte_near";
const OPERATORS: &str = "+-*/%&|^<>?";

#[derive(Default)]
pub struct Uses<'t> {
    /// The number of times that each word occurs.
    pub counts: HashMap<&'t str, usize>,
    /// The first line on which each name is changed. Many of the names are not arrays.
    pub changed_at: HashMap<&'t str, usize>,
    /// The names that are the operand or the result of anything but a form that keeps rows.
    pub computed: HashSet<&'t str>,
    /// The names whose value falls as another one rises, such as `n` after `n = 7 - i`.
    pub falling: HashSet<&'t str>,
}

/// What becomes of the values in some tokens.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Usage {
    Plain,
    /// They are the arguments of one of the [`READERS`], where `+` and `*` make an address.
    Address,
    /// They go into a computation, as in `reversed(a)` and `[r ^ 31 for r in a]`.
    Computation,
}

impl<'t> Uses<'t> {
    /// Records the uses in `tokens`, recursively. If they are in brackets on the right of an
    /// assignment, `outer` is the name that is being assigned.
    pub fn find(&mut self, tokens: &'t [Token<'t>], outer: Option<&'t str>, mut usage: Usage) {
        let mut assigned = outer;
        for (index, token) in tokens.iter().enumerate() {
            let (before, after) = (&tokens[..index], &tokens[index + 1..]);
            let previous = before.last().filter(|it| it.line == token.line || it.is_any_mark("=+"));
            if token.is_mark(';') || (previous.is_none() && token.word().is_some()) {
                assigned = outer;
            }
            let is_computed =
                usage == Usage::Computation || is_operand(previous, token, after, usage);
            if is_computed {
                self.computed.extend(assigned.into_iter().chain(token.word()));
            }
            match &token.kind {
                Kind::Word(name) => {
                    *self.counts.entry(name).or_default() += 1;
                    if (is_computed && assigned == Some(name)) || is_changed(before, after) {
                        self.change(Some(name), token.line);
                        // `b[j] = a[j]` may be a copy, but `b[0] = 31` makes a new glyph.
                        let index = after.first().and_then(|next| next.inside('['));
                        if index.is_some_and(|index| index.iter().all(|it| it.name().is_none())) {
                            self.computed.insert(name);
                        }
                    }
                    if is_assignment(without_indices(after)) {
                        (assigned, usage) = (Some(*name), Usage::Plain);
                    }
                }
                Kind::Brackets(bracket, inner) => match previous.filter(|it| it.word().is_some()) {
                    Some(function) if *bracket == '(' && !function.is_any_word("in return") => {
                        self.find_in_call(function, inner, assigned, is_computed);
                    }
                    _ => {
                        let has_loop =
                            *bracket != '{' && inner.iter().any(|it| it.is_any_word("for"));
                        let is_index =
                            *bracket == '[' && previous.is_some_and(|it| !it.is_any_mark("=+,"));
                        if is_computed && *bracket != '(' && !is_index {
                            self.change(assigned, token.line);
                        }
                        let usage =
                            if has_loop || is_computed { Usage::Computation } else { usage };
                        self.find(inner, if is_index { None } else { assigned }, usage);
                    }
                },
                Kind::Text(_) if is_computed => self.change(assigned, token.line),
                Kind::Mark('-') if after.first().and_then(Token::name).is_some() => {
                    self.falling.extend(assigned);
                }
                Kind::Text(_) | Kind::Mark(_) => {}
            }
        }
    }

    fn find_in_call(
        &mut self,
        function: &Token<'t>,
        arguments: &'t [Token<'t>],
        assigned: Option<&'t str>,
        is_computed: bool,
    ) {
        let count = items(arguments).len();
        // With one argument it is a method such as `all.append(tile)`, which leaves that alone.
        if function.is_any_word(MUTATORS) && count > 1 {
            self.change(arguments.iter().take(2).find_map(Token::word), function.line);
        }
        let has_loop = arguments.iter().any(|token| token.is_any_word("for"));
        let usage = match function.word().unwrap_or_default() {
            _ if function.is_any_word(READERS) => Usage::Address,
            name if is_loader(name) || function.is_any_word("for if while forEach") => Usage::Plain,
            _ if keeps_rows(function, arguments) && !is_computed && !has_loop => Usage::Plain,
            // A wrapper around a loader takes a slot and a glyph, and returns nothing.
            _ if count > 1 && assigned.is_none() => Usage::Plain,
            _ => Usage::Computation,
        };
        self.find(arguments, assigned, usage);
    }

    fn change(&mut self, name: Option<&'t str>, line: usize) {
        if let Some(name) = name {
            self.changed_at.entry(name).or_insert(line);
        }
    }
}

fn without_indices<'a, 't>(after: &'a [Token<'t>]) -> &'a [Token<'t>] {
    &after[after.iter().take(8).take_while(|token| token.inside('[').is_some()).count()..]
}

fn is_assignment(after: &[Token<'_>]) -> bool {
    matches!(after, [equals, value, ..] if equals.is_mark('=') && !value.is_mark('='))
}

/// Whether something is done to the value of `token` by what stands beside it: an operator, a
/// slice, an index that may fall, or a method that is not known to keep rows.
fn is_operand(
    previous: Option<&Token<'_>>,
    token: &Token<'_>,
    after: &[Token<'_>],
    usage: Usage,
) -> bool {
    let is_operator = |it: &Token<'_>| {
        it.is_any_mark(OPERATORS) && !(usage == Usage::Address && it.is_any_mark("+*"))
    };
    let rest = without_indices(after);
    let indices = after[..after.len() - rest.len()].iter().filter_map(|it| it.inside('['));
    let is_reordered = indices.flatten().any(|part| part.is_any_mark(":-%~"));
    let is_on_left = match rest {
        [dot, _, call, ..] if dot.is_mark('.') && call.inside('(').is_some() => {
            let mut chain = rest.chunks_exact(3).take(3).take_while(|link| link[0].is_mark('.'));
            chain.any(|link| !keeps_rows(&link[1], &[]))
        }
        [dash, tip, ..] if dash.is_mark('-') && tip.is_mark('>') => false,
        [next, ..] => {
            (is_operator(next) || next.is_any_word("if or"))
                && (next.line == token.line || next.is_mark('+'))
        }
        [] => false,
    };
    is_reordered
        || is_on_left
        || previous.is_some_and(|it| it.is_mark('~') || (it.is_mark('+') && is_operator(it)))
}

/// Whether the name between `before` and `after` is being modified, as in `a += b`, `a[7] = 0`,
/// `++a`, `a.append(0)`, `del a[0]` or `for a in b`.
fn is_changed(before: &[Token<'_>], after: &[Token<'_>]) -> bool {
    let rest = without_indices(after);
    let is_stepped = matches!(before, [.., a, b] if a.is_any_mark("+-") && b.is_any_mark("+-"));
    if is_stepped || before.last().is_some_and(|last| last.is_any_word("del for")) {
        return true;
    }
    if is_assignment(rest) {
        // `byte a[8] = {...}` declares the array, and `a[7] = 0` changes it.
        let follows_type =
            before.last().is_some_and(|it| it.word().is_some() || it.is_any_mark("*&>,"));
        let is_initialiser =
            matches!(rest[1].kind, Kind::Brackets('{', _) | Kind::Text(_) | Kind::Word("new"));
        return rest.len() < after.len() && !(follows_type && is_initialiser);
    }
    let mark_of = |it: &Token<'_>| if let Kind::Mark(mark) = it.kind { Some(mark) } else { None };
    let marks: String = rest.iter().take(3).map_while(mark_of).collect();
    match marks.split_once('=') {
        Some(("<" | ">" | "", _)) => false,
        Some((operator, _)) => operator.chars().all(|mark| OPERATORS.contains(mark)),
        None if marks == "." => rest.get(1).is_some_and(|method| method.is_any_word(MUTATORS)),
        None => marks.starts_with("++") || marks.starts_with("--"),
    }
}
