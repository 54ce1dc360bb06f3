//! Alignment in `print`, `scroll` and `watch`, open ranges of rows, and the percentage of a bar.

use crate::env::{TestEnv, eventually};

fn small() -> TestEnv {
    TestEnv::with_config("[display]\nsize = '16x2'")
}

#[test]
fn a_row_that_fits_is_placed_alike_by_all_three_commands() {
    for (align, line, row) in [
        ("justify", "Temp\t21.5°C", "Temp      21.5°C"),
        ("justify", "12:30\tMon\t21°C", "12:30  Mon  21°C"),
        ("justify", "a\tb\tc", "a       b      c"),
        ("justify", "\tright", "           right"),
        ("justify", "\tmid\t", "       mid"),
        ("justify", "\t192.168.100.200\t", " 192.168.100.200"),
        ("justify", "\t0123456789abcdef\t", "0123456789abcdef"),
        ("justify", "Kitchen\t\t21.5°C !", "Kitchen 21.5°C !"),
        ("justify", "\t\tKitchen\t21.5°C!", " Kitchen 21.5°C!"),
        ("justify", "no tab", "no tab"),
        ("center", "FIP", "      FIP"),
        ("right", "FIP ", "            FIP"),
    ] {
        let env = small();
        env.write("line", line);
        for command in ["print", "scroll --count 1"] {
            let printed = env.run(&format!("{command} --align {align} '{line}'"));
            assert_eq!(printed.glass()[0], row, "{command}");
            env.run("clear");
        }
        let _watch = env.start(&format!("watch --align {align} cat line"));
        env.await_row(1, row);
    }
}

#[test]
fn of_fields_that_do_not_fit_the_longest_loses_its_end_if_enough_of_it_is_left() {
    let env = small();
    let print = |flags: &str, line: &str| env.run(&format!("print --stdout {flags} '{line}'")).0;
    let (justify, window) = ("--align justify", "Living room window\t21.5°C");
    assert!(print(justify, window).starts_with("Living ro 21.5°C\n"));
    assert!(print(justify, "abcdefghi\tjklmnopqr").starts_with("abcdef jklmnopqr\n"));
    env.refuses(&format!("print {justify} --strict '{window}'"), "clipped");
    env.run(&format!("print {justify} --strict 'Temp\t21.5°C          '"));

    assert_eq!(print("--align justify --wrap", window), print("--wrap", window));
    let crowded = "abcdefg\thijklm\tnopqrs";
    assert_eq!(print(justify, crowded), print("", crowded));
}

#[test]
fn an_empty_field_keeps_its_gap_unless_that_would_cut_the_text() {
    let env = small();
    for (flags, line, row) in [
        ("--strict", "\t0123456789abcd\t", " 0123456789abcd"),
        ("--strict", "\tshort           ", " short"),
        ("--strict --width 6", "ab\tcd\t\t", "ab  cd"),
        ("--wrap", "\t192.168.100.200\t", " 192.168.100.200"),
        ("", "\tThis title is too long\t", "This title is to"),
    ] {
        assert_eq!(env.run(&format!("print --align justify {flags} '{line}'")).glass(), [row, ""]);
    }
}

#[test]
fn a_title_scrolls_between_fields_that_stand_still() {
    for command in ["scroll --interval 20ms", "watch cat line"] {
        let env = small();
        let line = ">\tA title that is too long\t3:45\n";
        env.write("line", line);
        let mut running = env.start(&command.replacen(' ', " --align justify ", 1));
        running.send(line);
        eventually("the title to move", || {
            let row = env.rows().remove(0);
            assert!(row.is_empty() || (row.starts_with("> ") && row.ends_with(" 3:45")), "{row}");
            row.contains("that")
        });
    }
}

#[test]
fn an_open_range_of_rows_runs_to_the_last() {
    let env = TestEnv::new();
    env.run("print title");
    assert_eq!(env.pipe("print --row 2-", "a\nb\nc\nd\n").glass(), ["title", "b", "c", "d"]);
    assert_eq!(env.run("clear --row 4-").glass(), ["title", "b", "c", ""]);
    env.refuses("print --row 5- x", "has no row 5");
}

#[test]
fn the_percentage_ends_the_first_row_and_the_bar_keeps_its_length() {
    let env = small();
    for (flags, row) in [
        ("--label Disk 62", "Disk ████▍   62%"),
        ("--label Disk 250", "Disk ███████100%"),
        ("--label Disk -- -5", "Disk          0%"),
        ("--width 8 28.5", "█▎   29%"),
        ("--width 8 --min 10 --max 20 15", "██   50%"),
    ] {
        assert_eq!(env.run(&format!("bar --percent {flags}")).glass()[0][..row.len()], *row);
    }
    let printed = env.pipe("bar --percent --stdout --row 1-2 --width 6", "3\n99.6\n").0;
    assert_eq!(printed.lines().map(str::trim_end).collect::<Vec<_>>(), ["██100%", "██"]);
    env.refuses("bar --percent --width 4 50", "no room");
    env.refuses("bar --percent --width 9 --label Disk 50", "no room");
}
