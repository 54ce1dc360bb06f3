//! Checks that the advice in error messages and hints is correct. Each test provokes a message,
//! does what the message says, and checks that the command then works.

use std::{
    fs::File,
    io::{BufRead, BufReader},
};

use crate::env::{GPIO, LCD, Running, TestEnv};

const ARROW: &str = "4, 4, 4, 4, 21, 14, 4, 0";

/// Returns the parts of `message` that are between backticks.
fn quoted(message: &str) -> Vec<&str> {
    message.split('`').skip(1).step_by(2).collect()
}

fn loaded_slots(env: &TestEnv) -> Vec<u64> {
    let record = env.record();
    record["glyphs"]
        .as_array()
        .unwrap()
        .iter()
        .map(|glyph| glyph["slot"].as_u64().unwrap())
        .collect()
}

#[test]
fn a_value_with_a_multiplier_asks_for_one_in_the_range() {
    for (range, value, cells) in [
        ("--max 100", "'25 Mbit/s'", 5),
        ("--max 1500", "750MHz", 10),
        ("--min 600 --max 1600", "850MHz", 5),
        ("--max 8", "2GiB", 5),
        ("", "50k", 10),
    ] {
        let env = TestEnv::new();
        let refusal = env.fails(2, &format!("bar {range} {value}"), "");
        let flags = quoted(&refusal)[0];
        assert_eq!(
            env.run(&format!("bar {flags} {value}")).glass()[0],
            "█".repeat(cells),
            "{flags}"
        );
    }
    assert_eq!(TestEnv::new().run("bar --max 4096 2k").glass()[0], "█".repeat(10));
}

#[test]
fn the_names_that_are_offered_for_joined_arrays_load_them() {
    let env = TestEnv::new();
    env.write(
        "p.py",
        format!("a = [[{ARROW}], [{ARROW}]]\nb = [[{ARROW}]]\nload_custom_chars(a + b)"),
    );
    let refusal = env.fails(2, "cgram-load 0 p.py", "");
    env.run(&format!("cgram-load 0 p.py --name {}", quoted(&refusal).join(" --name ")));
    assert_eq!(loaded_slots(&env), [0, 1, 2]);
}

#[test]
fn the_finished_rows_of_a_changed_array_load_from_a_file_or_from_the_flag() {
    let env = TestEnv::new();
    env.write("p.py", "t = bytearray([4, 4, 4, 4, 21, 14, 4])\nt.append(0)\nlcd.create_char(0, t)");
    env.refuses("cgram-load 0 p.py", "to a file of their own, or give them with --rows");
    env.write("rows", ARROW);
    env.run("cgram-load 0 rows");
    env.run(&format!("cgram-load 1 --rows '{ARROW}'"));
    assert_eq!(loaded_slots(&env), [0, 1]);
}

#[test]
fn a_name_that_is_defined_twice_is_not_offered_and_deleting_one_works() {
    for rows in [ARROW, "B00100, B00100, B00100, B00100, B10101, B01110, B00100, B00000"] {
        let env = TestEnv::new();
        let mark = format!("const char mark[] = {{ {rows} }};\n");
        env.write("p.h", format!("#if TALL\n{mark}#else\n{mark}#endif\n"));
        let refusal = env.fails(2, "cgram-load 0 p.h", "");
        assert!(
            refusal.contains("line 4: `mark` is defined twice; delete")
                && !refusal.contains("--name"),
            "{refusal}"
        );
        env.write("p.h", format!("#if TALL\n{mark}#else\n#endif\n"));
        env.run("cgram-load 0 p.h");
        assert_eq!(loaded_slots(&env), [0]);
    }
}

#[test]
fn too_many_glyphs_fit_from_the_slot_that_is_advised() {
    let env = TestEnv::new();
    env.write("three", format!("{ARROW}\n\n").repeat(3));
    env.refuses("cgram-load 7 three", "start lower, at slot 5,");
    env.run("cgram-load 5 three");
    env.write("nine", format!("{ARROW}\n\n").repeat(9));
    assert!(!env.fails(2, "cgram-load 0 nine", "").contains("start lower"));
}

#[test]
fn the_hint_about_a_programs_slots_keeps_its_numbers() {
    let env = TestEnv::new();
    env.write("p.py", format!("lcd.create_char(1, [{ARROW}])\nlcd.create_char(2, [{ARROW}])"));
    let terminal = nix::pty::openpty(None, None).unwrap();
    Running::of(env.program(LCD).args(["cgram-load", "0", "p.py"]).stderr(terminal.slave)).finish();
    assert_eq!(loaded_slots(&env), [0, 1]);

    let hint = BufReader::new(File::from(terminal.master)).lines().next().unwrap().unwrap();
    env.run("init");
    env.run(&format!("{} p.py", quoted(&hint)[0].strip_prefix("lcd ").unwrap()));
    assert_eq!(loaded_slots(&env), [1, 2]);
}

#[test]
fn a_list_in_place_of_one_value_is_shown_as_it_was_written() {
    for (section, key, one_value) in
        [("buttons", "knob", "5"), ("backlight", "led", "5"), ("backlight", "line", "5")]
    {
        let env = TestEnv::with_config(format!("{GPIO}[{section}]\n{key} = [5, 6]"));
        env.refuses("print x", &format!("{key} cannot be `[5, 6]`; give it one value"));
        env.write("lcd.toml", format!("{GPIO}[{section}]\n{key} = {one_value}"));
        env.run("print x");
    }
}

#[test]
fn the_advice_for_a_bad_command_line_works() {
    for (refused, advice, corrected) in [
        ("print --row 5 x", "give a --row from 1 to 4", "print --row 4 x"),
        ("print --row 3-2 x", "write 2-3", "print --row 2-3 x"),
        ("print --col 21 x", "give a --col from 1 to 20", "print --col 20 x"),
        ("print --col 18 --width 9 x", "give 1 to 3", "print --col 18 --width 3 x"),
        ("print --big --row 1 5", "such as --row 1-2", "print --big --row 1-2 5"),
        ("print --strict --width 3 ab cd", "try --wrap", "print --strict --width 3 --wrap ab cd"),
        ("print -hello-", "put `--` before it", "print -- -hello-"),
        ("print --for 5 x", "such as 250ms", "print --for 250ms x"),
        ("--sim 16x2 print x", "--sim=16x2", "--sim=16x2 print x"),
        ("bar --min 5 --max 5 5", "give a number above 5", "bar --min 5 --max 6 5"),
        ("bar full", "such as 37.5", "bar 37.5"),
        ("bar --width 3 --label Disk 5", "shorten it", "bar --width 3 --label D 5"),
        ("backlight red off", "`red green`", "backlight red green"),
        ("config --size 2x16", "write 16x2", "config --size 16x2"),
        ("config --board plate", "`adafruit-plate`", "config --board adafruit-plate"),
        (
            "cgram-load 0 --rows 1,2,3,4,5,6,7,8 --as ab",
            "give one plain character",
            "cgram-load 0 --rows 1,2,3,4,5,6,7,8 --as a",
        ),
    ] {
        let env = TestEnv::new();
        env.refuses(refused, advice);
        env.run(corrected);
    }
}

#[test]
fn the_advice_for_a_bad_config_works() {
    for (config, command, advice, corrected) in [
        ("[i2c]\naddress = 27", "print x", "did you mean 0x27?", "[i2c]\naddress = 0x27"),
        ("[display]\ncols = 16", "print x", "size = \"16x2\"", "[display]\nsize = \"16x2\""),
        ("[i2c]\nrs = 1\nd7 = 0x80", "print x", "write rs = 0, d7 = 7", "[i2c]\nrs = 0\nd7 = 7"),
        ("[i2c]\nboard = grove\nrs = 1", "print x", "take `rs` out", "[i2c]\nboard = grove"),
        ("[timing]\npulse = 2", "print x", "such as \"2us\"", "[timing]\npulse = \"2us\""),
        (GPIO, "busy", "set `rw` and `reads = true`", &format!("{GPIO}rw = 27\nreads = true")),
        (GPIO, "backlight on", "add its `line`", &format!("{GPIO}[backlight]\nline = 12")),
        (
            GPIO,
            "buttons --count 0",
            "`next = 26` under [buttons]",
            &format!("{GPIO}[buttons]\nnext = 26"),
        ),
    ] {
        TestEnv::with_config(config).refuses(command, advice);
        TestEnv::with_config(corrected).run(command);
    }
}

#[test]
fn the_habits_of_other_libraries_and_a_marquee_that_fits_get_hints() {
    let env = TestEnv::new();
    for (line, hint) in [
        ("print 21.5ßC", "write °"),
        ("print --strict '\x01 1:23'", r"add -e and write '\1'"),
        ("scroll --count 1 '\x06'", r"'\6'"),
    ] {
        assert!(env.hints(line).contains(hint), "{line}");
    }
    for line in ["print Straße", "print '\x07'", "scroll --count 1 FIP", "scroll --for 1ms FIP"] {
        assert_eq!(env.hints(line), "", "{line}");
    }
    assert_eq!(env.run("print '21ßC\x01!'").glass()[0], "21ßC!");

    for (command, input, hint) in [("scroll FIP", "", "--count 1"), ("print", "\x02a\n", r"'\2'")] {
        let terminal = nix::pty::openpty(None, None).unwrap();
        let mut lcd = env.program(crate::env::LCD);
        let mut running =
            crate::env::Running::of(lcd.args(command.split(' ')).stderr(terminal.slave));
        running.send(input);
        let mut lines =
            std::io::BufRead::lines(std::io::BufReader::new(std::fs::File::from(terminal.master)));
        assert!(lines.next().unwrap().unwrap().contains(hint));
        assert!(!running.has_ended());
    }
}

#[test]
fn a_watched_command_that_has_lost_its_quotes_is_told_to_quote_it_whole() {
    let env = TestEnv::new();
    let log = |command: &str| {
        String::from_utf8(env.output(&format!("watch --count 1 --page 500ms {command}"), "").stderr)
            .unwrap()
    };
    assert!(log("ls 'no such'").contains("quote the whole command"));
    for command in ["ls nosuch", "'ls no such'", "echo 'a b'"] {
        assert!(!log(command).contains("quote"), "{command}");
    }
}
