use std::{ffi::OsStr, os::unix::ffi::OsStrExt};

use crate::env::{LCD, Running, TestEnv};

const SAMPLE: [u8; 8] = [0x33, 0x30, 0xDF, 0x43, 0x20, 0xE1, 0xEF, 0xF5];

#[test]
fn text_reaches_the_same_codes_in_every_encoding() {
    let env = TestEnv::new();
    let utf16 =
        |order: fn(u16) -> [u8; 2]| "\u{FEFF}30°C äöü\r\n".encode_utf16().flat_map(order).collect();
    let forms: [Vec<u8>; 7] = [
        "30°C äöü".into(),
        "\u{FEFF}30°C äöü\r\n".into(),
        "30°C a\u{308}o\u{308}u\u{308}".into(),
        b"30\xB0C \xE4\xF6\xFC".into(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        "\x1B[1;31m30°C\x1B[0m \x1B[32mäöü\x1B[m\n".into(),
    ];
    for form in forms {
        env.run("clear");
        env.pipe("print", &form);
        assert_eq!(env.codes(1), SAMPLE, "{}", form.escape_ascii());
    }
    Running::of(
        env.program(LCD).args(["print", "--row=2"]).arg(OsStr::from_bytes(b"30\xB0C \xE4\xF6\xFC")),
    )
    .finish();
    assert_eq!(env.codes(2), SAMPLE);
}

#[test]
fn full_width_katakana_use_the_rom() {
    let env = TestEnv::new();
    env.run("print コンパス ガ");
    assert_eq!(env.codes(1), [0xBA, 0xDD, 0xCA, 0xDF, 0xBD, 0x20, 0xB6, 0xDE]);
}

#[test]
fn what_the_rom_lacks_is_drawn() {
    let env = TestEnv::new();
    assert_eq!(
        env.run("print 'a\\b ~/x\nİyileşiyorum'").glass()[..2],
        ["a\\b ~/x", "İyileşiyorum"]
    );
    assert_eq!(env.codes(1), b"a\0b \x01/x");
    assert_eq!(env.codes(2), b"\x02yile\x03iyorum");
}

#[test]
fn each_rom_has_its_own_codes() {
    for (rom, text, codes) in [
        ("a02", "°é\\", &[0xB0, 0xE9, 0x5C][..]),
        ("ST7066-0B", "°`", &[0xB2, 0xB3]),
        ("cyrillic", "Привет", &[0xA8, 0x70, 0xB8, 0xB3, 0x65, 0xBF]),
        ("hebrew", "\u{5D0}\u{5D1} 12", &[0x31, 0x32, 0x20, 0xA1, 0xA0]),
    ] {
        let env = TestEnv::with_config(format!("[display]\nrom = '{rom}'"));
        env.pipe("print", text);
        assert_eq!(env.codes(1), codes, "{rom}");
    }
}

#[test]
fn a_table_of_ones_own_is_found_beside_the_config() {
    let env = TestEnv::with_config("[display]\nrom = 'mine.tsv'");
    env.write("mine.tsv", "code\tchar\r\nC7\tÇ\r\n");
    Running::of(env.program(LCD).args(["print", "Ça"]).current_dir("/")).finish();
    assert_eq!(env.codes(1), [0xC7, b'a']);
}

#[test]
fn only_escapes_reach_a_slot_or_a_code() {
    let env = TestEnv::new();
    env.pipe("print --row 1", "a\0\x01\x02\x07\x0E\x7Fb\u{10FF01}");
    assert_eq!(env.codes(1), b"ab?");
    env.run(r"print -e --row 2-3 \3\xDF\u{e4}\t|\nx");
    assert_eq!((env.codes(2), env.codes(3)), (vec![3, 0xDF, 0xE1, 0x20, b'|'], vec![b'x']));
    env.refuses(r"print -e \q", r"`\q` is not an escape");
}

#[test]
fn show_gives_one_padded_line_for_each_row() {
    let env = TestEnv::with_config("[display]\nsize = '8x2'");
    env.run(r"print -e é\xDF\5");
    assert_eq!(env.run("show").0, "é°⑤     \n        \n");
}

#[test]
fn text_stays_text_in_json_and_svg() {
    let env = TestEnv::with_config("[display]\nsize = '16x1'");
    env.run(r#"print </title>&"\"#);
    assert_eq!(env.record()["rows"][0], r#"</title>&"\     "#);
    let svg = env.run("show --format svg").0;
    assert!(svg.contains("<title>&lt;/title&gt;&amp;\"\\     </title>"), "{svg}");
}

#[test]
fn hiragana_are_shown_as_the_roms_katakana_where_it_has_them() {
    let env = TestEnv::new();
    env.run("print ありがとう");
    assert_eq!(env.codes(1), [0xB1, 0xD8, 0xB6, 0xDE, 0xC4, 0xB3]);
    env.run("print ちょっとぱん");
    assert_eq!(env.codes(1), [0xC1, 0xAE, 0xAF, 0xC4, 0xCA, 0xDF, 0xDD]);
    assert_eq!(
        TestEnv::with_config("[display]\nrom = a02").run("print ありがとう").glass()[0],
        "arigatou"
    );
}

#[test]
fn a_braille_pattern_is_one_cell_with_or_without_a_slot() {
    let env = TestEnv::new();
    env.run("print --strict ⣀⠁⠀⢸");
    let glyphs = env.record()["glyphs"].clone();
    let rows: Vec<_> = (0..3).map(|slot| glyphs[slot]["rows"].to_string()).collect();
    assert_eq!(rows, ["[0,0,0,0,0,0,27,27]", "[24,24,0,0,0,0,0,0]", "[3,3,3,3,3,3,3,3]"]);
    env.run("init");
    assert_eq!(env.run("print ⠁⠂⠄⡀⠈⠐⠠⢀⣀⣤⣿x").glass()[0], "⠁⠂⠄⡀⠈⠐⠠⢀.:#x");
}

#[test]
fn a_piped_alarm_keeps_its_first_words_when_it_is_wrapped() {
    let env = TestEnv::with_config("[display]\nsize = '16x2'");
    let alarm = "ALARM cellar: water found on the floor by the boiler";
    for input in [format!("{alarm}\n"), format!("earlier\n\n{alarm}\r\n\n"), alarm.into()] {
        let printed = env.pipe("print --wrap --interval 1h", &input);
        assert_eq!(printed.glass(), ["ALARM cellar:", "water found on"], "{input:?}");
    }
    let mut pipe = env.start("print --wrap");
    pipe.send(alarm);
    env.await_row(2, "boiler");
    pipe.send("\n");
    env.await_row(1, "ALARM cellar:");
}

#[test]
fn a_hebrew_marquee_starts_as_print_shows_it_and_moves_right() {
    let line = "אאאא בבבב גגגג דדדד הההה";
    for rom in ["hebrew", "a00"] {
        let env = TestEnv::with_config(format!("[display]\nsize = '16x2'\nrom = {rom}"));
        let printed = env.run(&format!("print '{line}'")).glass()[0].to_owned();
        env.run("clear");
        let mut marquee = env.start(&format!("scroll --interval 1h '{line}'"));
        env.await_row(1, &printed);
        env.run("clear");
        marquee.signal(nix::sys::signal::Signal::SIGTERM);
        marquee.output();

        let _watch = env.start(&format!("watch --page 1h echo {line}"));
        env.await_row(1, "ה דדדד גגגג בבבב");
    }
}

#[test]
fn letters_get_slots_before_punctuation_and_a_pair_falls_back_together() {
    for (text, expected) in [
        ("«Желтый дождь»", "<<Желтый дождь>>"),
        ("“Zażółć gęślą”", "\"Zażółć gęślą\""),
        ("„Zażółć gęśl…“", "„Zażółć gęśl...“"),
        ("“Zażółć gęślą…”", "\"Zażółć gęślą…\""),
        ("«Да»", "«Да»"),
    ] {
        let env = TestEnv::new();
        assert_eq!(env.run(&format!("print '{text}'")).glass()[0], expected);
    }
    let env = TestEnv::new();
    env.write("page", "«Желтый»\nдождь");
    let _watch = env.start("watch cat page");
    env.await_row(2, "дождь");
    assert_eq!(env.rows()[0], "<<Желтый>>");

    let env = TestEnv::new();
    env.run("print --row 1 '«Желтый»'");
    let _notice = env.start("print --row 2 --for 1h дождь");
    env.await_row(2, "дождь");
    assert_eq!(env.rows()[0], "<Желтый>");
}

#[test]
fn a_japanese_date_takes_one_cell_for_each_kanji() {
    let env = TestEnv::new();
    env.run("print --strict 2026年5月3日(水)");
    assert_eq!(env.codes(1), b"2026\x005\x013\x02(\x03)");
    env.run("clear");
    assert_eq!(env.run("print --width 3 --wrap '東京 大阪 は'").glass()[..3], ["??", "??", "ﾊ"]);
}

#[test]
fn half_a_character_from_cut_is_dropped() {
    let env = TestEnv::new();
    let cut = [&"Frühstück im Grünen".as_bytes()[..18], b"\n"].concat();
    assert_eq!(env.pipe("print", cut).glass()[0], "Frühstück im Gr");
}

#[test]
fn an_escape_without_e_is_shown_with_a_hint() {
    let env = TestEnv::new();
    for command in ["print", "scroll --count 0"] {
        assert!(env.hints(&format!(r"{command} Hello\nWorld")).contains("add -e"), "{command}");
    }
    assert_eq!(env.rows()[0], r"Hello\nWorld");
    for line in [r"print -e Hello\nWorld", r"print C:\Users\tom", r"print -e a\\n", r"print \o/"] {
        assert_eq!(env.hints(line), "", "{line}");
    }
}
