//! Splits source code into a tree of tokens, in which each pair of brackets holds its contents. The
//! language is unknown, so this uses only the lexical rules that most languages share.

use super::Flaw;

/// The maximum nesting depth. Deeper brackets are refused, so that a recursive walk of the tree is
/// quick and cannot overflow the stack.
const DEEPEST: usize = 64;
const BRACKETS: [(char, char); 3] = [('(', ')'), ('[', ']'), ('{', '}')];

/// One token, and the number of the line that it starts on.
pub struct Token<'a> {
    pub line: usize,
    pub kind: Kind<'a>,
}

/// The kinds of token. Comments are skipped and produce no token.
pub enum Kind<'a> {
    /// A name or a number.
    Word(&'a str),
    /// The contents of a string literal, without the quotes and with its escapes not yet decoded.
    Text(&'a str),
    Mark(char),
    /// A pair of brackets: the opening character, and the tokens up to the matching closing
    /// bracket.
    Brackets(char, Vec<Token<'a>>),
}

impl<'a> Token<'a> {
    pub fn word(&self) -> Option<&'a str> {
        if let Kind::Word(word) = self.kind { Some(word) } else { None }
    }

    /// Returns the word, unless it is a number.
    pub fn name(&self) -> Option<&'a str> {
        self.word()
            .filter(|word| word.starts_with(|first: char| first.is_alphabetic() || first == '_'))
    }

    pub fn text(&self) -> Option<&'a str> {
        if let Kind::Text(text) = self.kind { Some(text) } else { None }
    }

    /// Whether this token is one of `words`, which are separated by spaces.
    pub fn is_any_word(&self, words: &str) -> bool {
        self.word().is_some_and(|own| words.split(' ').any(|word| word == own))
    }

    pub fn is_any_mark(&self, marks: &str) -> bool {
        matches!(self.kind, Kind::Mark(own) if marks.contains(own))
    }

    pub fn is_mark(&self, mark: char) -> bool {
        matches!(self.kind, Kind::Mark(own) if own == mark)
    }

    /// Returns the enclosed tokens if this token is a pair of brackets that opens with `bracket`.
    pub fn inside(&self, bracket: char) -> Option<&[Token<'a>]> {
        match &self.kind {
            Kind::Brackets(own, inner) if *own == bracket => Some(inner),
            _ => None,
        }
    }
}

/// Splits `tokens` at the commas, and drops the empty parts.
pub fn items<'t, 'a>(tokens: &'t [Token<'a>]) -> Vec<&'t [Token<'a>]> {
    tokens.split(|token| token.is_mark(',')).filter(|item| !item.is_empty()).collect()
}

/// Tokenises `source`. A bracket that is left open is closed implicitly, so this fails only if the
/// brackets are nested too deeply.
pub fn read(source: &str) -> Result<Vec<Token<'_>>, Flaw> {
    let mut reader =
        Reader { rest: source, line: 1, tokens: Vec::new(), open: Vec::new(), macro_depth: None };
    while let Some(first) = reader.rest.chars().next() {
        reader.step(first);
        if reader.open.len() > DEEPEST {
            let reason = format!(
                "brackets are nested more than {DEEPEST} deep; \
                 copy the glyph's rows to a file of their own, or give them with --rows"
            );
            return Flaw::at(reader.line, reason);
        }
    }
    reader.close_to(0);
    Ok(reader.tokens)
}

struct Reader<'a> {
    rest: &'a str,
    line: usize,
    /// The tokens that have been read so far inside the innermost open bracket, or at the top level
    /// if none is open.
    tokens: Vec<Token<'a>>,
    open: Vec<Open<'a>>,
    /// The number of brackets that were open when the current `#define` began, or `None` outside a
    /// `#define`.
    macro_depth: Option<usize>,
}

/// A bracket that has not been closed yet, with the tokens that precede it at the outer level.
struct Open<'a> {
    line: usize,
    bracket: char,
    before: Vec<Token<'a>>,
}

impl<'a> Reader<'a> {
    fn step(&mut self, first: char) {
        let rest = self.rest;
        if let Some(length) = self.comment_length() {
            self.take(length);
        } else if let Some(definition) = rest.strip_prefix("#define") {
            self.rest = definition.trim_start_matches([' ', '\t']);
            self.start_macro();
        } else if rest.starts_with("\\\n") {
            self.take(2);
        } else if first.is_whitespace() {
            self.take(first.len_utf8());
            if first == '\n' {
                self.end_macro();
            }
        } else if let Some((quote, length)) = self.text_length() {
            self.push(Kind::Text(&rest[quote..quote + length]));
            self.take(length + 2 * quote);
        } else if word_length(rest) > 0 {
            let word = self.take(word_length(rest));
            // Drop the `b` prefix of a byte string such as `b"\x04"`, because it is not a separate
            // word.
            if word != "b" || !self.rest.starts_with(['"', '\'']) {
                self.push(Kind::Word(word));
            }
        } else {
            self.take(first.len_utf8());
            self.mark(first);
        }
    }

    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.line += taken.matches('\n').count();
        self.rest = rest;
        taken
    }

    fn push(&mut self, kind: Kind<'a>) {
        self.tokens.push(Token { line: self.line, kind });
    }

    fn comment_length(&self) -> Option<usize> {
        let rest = self.rest;
        let end = if let Some(comment) = rest.strip_prefix("/*") {
            comment.find("*/").map(|end| end + 4)
        } else if rest.starts_with("#if 0") {
            end_of_disabled_code(rest)
        } else if rest.starts_with("#define") {
            return None;
        } else if rest.starts_with('#') || rest.starts_with("//") || rest.starts_with("-- ") {
            rest.find('\n')
        } else {
            return None;
        };
        Some(end.unwrap_or(rest.len()))
    }

    /// If a string literal starts here, returns the length in bytes of its opening quote and of its
    /// contents. Returns `None` for an unterminated string or a Rust lifetime.
    fn text_length(&self) -> Option<(usize, usize)> {
        let quote =
            ["\"\"\"", "'''", "`", "\"", "'"].into_iter().find(|q| self.rest.starts_with(q))?;
        let is_lifetime = quote == "'" && self.tokens.last().is_some_and(|last| last.is_mark('&'));
        if is_lifetime {
            return None;
        }
        let spans_lines = quote.len() > 1 || quote == "`";
        let text = &self.rest[quote.len()..];
        let mut characters = text.char_indices();
        while let Some((at, character)) = characters.next() {
            if text[at..].starts_with(quote) {
                return Some((quote.len(), at));
            } else if character == '\\' {
                characters.next();
            } else if character == '\n' && !spans_lines {
                break;
            }
        }
        None
    }

    /// `#define NAME BODY` is read as `NAME = (BODY);`.
    fn start_macro(&mut self) {
        let name = self.take(word_length(self.rest));
        self.push(Kind::Mark(';'));
        self.push(Kind::Word(name));
        self.push(Kind::Mark('='));
        self.macro_depth = Some(self.open.len());
        self.mark('(');
    }

    fn end_macro(&mut self) {
        if let Some(depth) = self.macro_depth.take() {
            self.close_to(depth);
            self.push(Kind::Mark(';'));
        }
    }

    fn mark(&mut self, mark: char) {
        if BRACKETS.iter().any(|&(opening, _)| opening == mark) {
            let before = std::mem::take(&mut self.tokens);
            self.open.push(Open { line: self.line, bracket: mark, before });
            return;
        }
        match self.open.iter().rposition(|open| BRACKETS.contains(&(open.bracket, mark))) {
            Some(depth) => self.close_to(depth),
            None => self.push(Kind::Mark(mark)),
        }
    }

    fn close_to(&mut self, depth: usize) {
        for Open { line, bracket, before } in
            self.open.split_off(depth.min(self.open.len())).into_iter().rev()
        {
            let inner = std::mem::replace(&mut self.tokens, before);
            self.tokens.push(Token { line, kind: Kind::Brackets(bracket, inner) });
        }
    }
}

/// Returns the length in bytes of the name or number at the start of `text`, or 0 if there is none.
/// A number includes its sign and its decimal point, so that the digits of `-8` and `1.5` are not
/// mistaken for glyph rows.
fn word_length(text: &str) -> usize {
    let unsigned = text.strip_prefix('-').unwrap_or(text);
    let is_number = unsigned.starts_with(|c: char| c.is_ascii_digit());
    let is_part = |c: char| c.is_alphanumeric() || c == '_' || c == '$' || (c == '.' && is_number);
    let word = if is_number { unsigned } else { text };
    text.len() - word.trim_start_matches(is_part).len()
}

/// Decodes a string that consists only of escapes, such as `\x04\016\n`. Returns `None` for any
/// other string.
pub fn escaped_bytes(text: &str) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    for escape in text.strip_prefix('\\')?.split('\\') {
        bytes.push(match escape.as_bytes() {
            [b'x', ..] => u8::from_str_radix(&escape[1..], 16).ok()?,
            [b'0'..=b'7', ..] => u8::from_str_radix(escape, 8).ok()?,
            // The escapes `\a`, `\b`, `\t`, `\n`, `\v`, `\f` and `\r` are the codes 7 to 13, in
            // order.
            [letter] => (7..).zip(b"abtnvfr").find(|(_, known)| *known == letter)?.0,
            _ => return None,
        });
    }
    Some(bytes)
}

/// Returns the offset of the `#else`, `#elif` or `#endif` that belongs to the `#if` at the start.
fn end_of_disabled_code(text: &str) -> Option<usize> {
    let mut depth = 0;
    for (at, _) in text.match_indices('#') {
        let is = |directive: &str| text[at..].starts_with(directive);
        if is("#if") {
            depth += 1;
        } else if depth == 1 && (is("#el") || is("#endif")) {
            return Some(at);
        } else if is("#endif") {
            depth -= 1;
        }
    }
    None
}
