use super::*;

/// Returns the lines of `text`, including the unfinished one, joined by `|`. Also asserts that the
/// result is the same when the text is fed one character at a time.
fn lines(text: &str) -> String {
    let run = |parts: Vec<&str>| {
        let (mut terminal, mut lines) = (Terminal::default(), Vec::new());
        parts.iter().for_each(|part| terminal.feed(part, &mut lines));
        lines.push(terminal.unfinished_line().into());
        lines.join("|")
    };
    let whole = run(vec![text]);
    assert_eq!(run(text.split_inclusive(|_| true).collect()), whole);
    whole
}

#[test]
fn a_lone_cr_starts_the_line_again_and_crlf_ends_it() {
    assert_eq!(lines("a\r\nb\r\r\nc"), "a|b|c");
    assert_eq!(lines("100%\r9%"), "9%");
    assert_eq!(lines("50%\r"), "50%");
}

#[test]
fn backspace_erases_a_whole_grapheme_and_stops_at_the_margin() {
    assert_eq!(lines("cafe\u{301}\x08é\n\x08x"), "café|x");
}

#[test]
fn each_way_of_clearing_the_screen_starts_again() {
    for clear in ["\x0C", "\x1B[2J", "\x1B[H\x1B[2J\x1B[3J", "\x1B[H\x1B[J", "\x1Bc"] {
        assert_eq!(lines(&format!("old\nolder{clear}new")), "new", "{clear:?}");
    }
    assert_eq!(lines("kept\x1B[J\x1B[12J"), "kept");
}

#[test]
fn moves_of_the_cursor_act_on_lines() {
    for (text, expected) in [
        ("^1;1HCPU 41%^2;1HRAM 63%", "CPU 41%|RAM 63%"),
        ("^3;2fa^1Eb^6dc", "|| a|b||c"),
        ("^Hup 1^K\nload 1\n^Hup 2^K\nload 2\n^H", "up 2|load 2|"),
        ("old\nolder^H\nnew", "|new"),
        ("10%^2K^1G55%^2K90%^1K", "90%"),
        ("10%^G55%^1000D9%", "9%"),
        ("T 21^3G22^2D23^2Cx", "T 23  x"),
        ("a\nb\nc\n^2;1HB", "a|B|c|"),
        ("a 1\nb 1\n^2Aa 2\nb 2\n", "a 2|b 2|"),
        ("a\nb\nc^2F^Jx", "x||"),
        ("T ^s21^u22\x1B823^24;1H\n", "T 23"),
        ("a^?1;1H^>4;2mb", "ab"),
    ] {
        assert_eq!(lines(&text.replace('^', "\x1B[")), expected, "{text:?}");
    }
}

#[test]
fn other_sequences_and_controls_are_dropped() {
    assert_eq!(lines("\x1B[1;38:5:9mred\x1B(B\x1B[m \x07\0\x7F\u{85}\u{9B}0mok"), "red ok");
    assert_eq!(lines("\x1B]0;tïtle\x07a\x1B]8;;url\x1B\\b\x1B[?25lc"), "abc");
}

#[test]
fn an_unclosed_sequence_ends_with_its_line() {
    assert_eq!(lines("a\x1B]0;title\nb\x1B[é"), "a|bé");
}

#[test]
fn only_the_start_of_an_endless_line_is_kept() {
    assert_eq!(lines(&"€".repeat(LINE_LIMIT)), "€".repeat(LINE_LIMIT / 3));
}

#[test]
fn moves_down_cannot_make_many_more_lines_than_the_input_has_bytes() {
    for flood in [format!("{}x", "\x1B[255B".repeat(2000)), "\x1B[255Bx".repeat(2000)] {
        let lines = crate::text::Stream::lines_of(flood.as_bytes(), false).unwrap();
        assert!(lines.len() < flood.len(), "{}", lines.len());
        assert_eq!(lines[lines.len() - 5..], ["", "", "", "", "x"]);
    }
}
