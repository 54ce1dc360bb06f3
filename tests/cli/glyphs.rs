use serde_json::json;

use crate::env::TestEnv;

const ARROW: &str = "4,14,21,4,4,6,8,0";
const EIGHT: &str = "àáâãåæèê";

/// Reads the bitmap of the character at `row` and `col` from the controller's memory. Returns its
/// eight rows as comma-separated numbers, in the format of `cgram-load --rows`.
fn dots(env: &TestEnv, row: usize, col: usize) -> String {
    let art = env.run("show --read --format dots").0;
    let lines = art.lines().skip((row - 1) * 9).take(8);
    let bits = lines.map(|line| line[(col - 1) * 6..][..5].replace('#', "1").replace('.', "0"));
    bits.map(|row| u8::from_str_radix(&row, 2).unwrap().to_string()).collect::<Vec<_>>().join(",")
}

#[test]
fn a_glyph_on_the_glass_never_changes_under_another_row() {
    let env = TestEnv::new();
    env.run(&format!("print --row 1 {EIGHT}"));
    assert_eq!(env.run("print --row 2 Çeviri à").glass()[..2], [EIGHT, "Ceviri à"]);
    assert_eq!(env.codes(2), b"Ceviri \0");

    env.run("print --row 1 àáâ");
    assert_eq!(env.run("print --row 2 Çeviri").glass()[..2], ["àáâ", "Çeviri"]);
}

#[test]
fn clipped_characters_take_no_slot() {
    let env = TestEnv::new();
    assert_eq!(
        env.run(&format!("print --row 1-2 --width 2 'ab{EIGHT}\nÇ'")).glass()[..2],
        ["ab", "Ç"]
    );
}

#[test]
fn a_loaded_slot_is_never_taken_until_it_is_freed() {
    let env = TestEnv::new();
    env.run(&format!("cgram-load 7 --rows {ARROW}"));
    env.run("clear");
    assert_eq!(env.run(&format!("print {EIGHT}")).glass()[0], "àáâãåæèe");
    env.run("cgram-load 7 --free");
    assert_eq!(env.run(&format!("print {EIGHT}")).glass()[0], EIGHT);
}

#[test]
fn loading_a_slot_moves_the_automatic_glyph_in_it() {
    let env = TestEnv::new();
    env.run("print --row 1 é");
    let look = dots(&env, 1, 1);
    assert_eq!(env.run(&format!("cgram-load 0 --rows {ARROW}")).glass()[0], "é");
    assert_eq!((env.codes(1), dots(&env, 1, 1)), (vec![1], look));

    env.run("init");
    env.run(&format!("print {EIGHT}"));
    assert_eq!(env.run(&format!("cgram-load 2 --rows {ARROW}")).glass()[0], "àáaãåæèê");
}

#[test]
fn a_cell_that_names_its_slot_follows_each_load() {
    let env = TestEnv::new();
    env.run(r"print -e \3");
    env.run(&format!("cgram-load 3 --rows {ARROW}"));
    assert_eq!(dots(&env, 1, 1), ARROW);
}

#[test]
fn a_bound_character_prints_its_glyph_even_after_a_power_cut() {
    let env = TestEnv::new();
    env.write("arrow.txt", "  X\r\n XXX\r\nX X X\r\n  X\r\n  X\r\n  XX\r\n X\r\n");
    env.run("cgram-load 5 arrow.txt --as ❤\u{FE0F}");
    env.run("print --row 2 ❤");
    env.run("--sim=power-cycle print --row 1 x");
    assert_eq!((env.codes(2), dots(&env, 2, 1)), (vec![5], ARROW.into()));
}

#[test]
fn a_file_of_several_glyphs_fills_the_slots_onwards() {
    let env = TestEnv::new();
    let two = format!("byte a[8] = {{{ARROW}}};\nbyte b[8] = {{1,2,3,4,5,6,7,8}};");
    assert!(env.fails(2, "cgram-load 7", &two).contains("room for 1"));
    env.pipe("cgram-load 6 - --as ab", &two);
    let second = json!({ "slot": 7, "rows": [1, 2, 3, 4, 5, 6, 7, 8], "loaded": true, "as": "b" });
    assert_eq!(env.record()["glyphs"][1], second);
}

#[test]
fn a_bad_glyph_is_refused() {
    let env = TestEnv::new();
    env.write("bad.txt", "1\n2\n3\n40\n5\n6\n7\n8\n");
    env.refuses("cgram-load 0 bad.txt", "bad.txt: line 4: `40` is wider than 5 dots");
    env.refuses("cgram-load 0 missing.txt", "cannot read missing.txt");
    env.refuses("cgram-load 0 /dev/zero", "1 MiB");
    env.refuses("cgram-load 8 --free", "0 to 7");
    env.refuses(&format!("cgram-load 0 --rows {ARROW} --as ab"), "one plain character");
}

#[test]
fn the_config_adds_to_the_font() {
    let env = TestEnv::with_config(format!("[glyphs]\n'🦀' = [{ARROW}]"));
    env.run("print 🦀");
    assert_eq!(dots(&env, 1, 1), ARROW);
}

#[test]
fn a_bar_lights_exactly_its_share_of_the_dot_columns_on_every_rom() {
    for rom in ["a00", "a02", "st0b", "cyrillic", "hebrew"] {
        let env = TestEnv::with_config(format!("[display]\nrom = '{rom}'"));
        for (value, lit) in
            [("37", 37), ("0", 0), ("-4", 0), ("250", 100), ("1,5 --max 2", 75), ("9% --max 2", 9)]
        {
            env.run(&format!("bar {value}"));
            let art = env.run("show --read --format dots").0.replace(' ', "");
            let expected = "#".repeat(lit) + &".".repeat(100 - lit);
            assert!(art.lines().take(8).all(|line| line == expected), "{value} on {rom}:\n{art}");
        }
    }
}

#[test]
fn a_bar_follows_its_label_and_does_without_a_slot() {
    let env = TestEnv::new();
    env.run(&format!("print --row 2 {EIGHT}"));
    assert_eq!(env.run("bar --width 14 --label CPU 38").glass()[0], "CPU ████");
    env.refuses("bar --width 4 --label CPU 5", "no room");
    env.refuses("bar NaN", "not a number");
    env.refuses("bar 5 --max 0", "above 0");
}

#[test]
fn a_computed_glyph_is_refused_and_the_advice_works() {
    let env = TestEnv::new();
    env.write("p.py", format!("up = [{ARROW}]\ncreate_char(0, up)\ncreate_char(1, up[::-1])"));
    env.refuses("cgram-load 0 p.py", "--rows, or pick with --name, from `up`");
    env.run("cgram-load 0 p.py --name up");
    env.run("cgram-load 1 --rows 0,8,6,4,4,21,14,4");
    env.run(r"print -e '\0\1'");
    assert_eq!([dots(&env, 1, 1), dots(&env, 1, 2)], [ARROW, "0,8,6,4,4,21,14,4"]);
}

#[test]
fn a_hint_lists_each_glyph_that_is_not_in_the_programs_slot() {
    let env = TestEnv::new();
    let load = |number| {
        format!(
            "byte g{number}[8] = {{{number},0,0,0,0,0,0,0}};\nlcd.createChar({number}, g{number});\n"
        )
    };
    env.write("sketch.ino", [1, 2, 5, 8].map(load).concat());
    let hints = env.hints("cgram-load 1 sketch.ino");
    assert!(hints.contains("the program's glyph 5 is in slot 3, 8 is in slot 4;"), "{hints}");
}
