use serde_json::json;

use crate::env::{LCD, Running, TestEnv, traced};

#[test]
fn the_cursor_and_a_dark_display_last_through_later_prints() {
    let env = TestEnv::new();
    env.run("cursor both --row 2 --col 3");
    env.run("display off");
    let output = env.output("-vv print hidden", "");
    assert!(traced(&output, "instruction").ends_with(&[0xC2, 0x0B]));
    assert_eq!(env.record()["cursor"], json!({ "row": 2, "col": 3, "style": "both" }));
    assert_eq!(env.run("print --row 2 too").glass(), [""; 4]);
    assert_eq!(env.run("display on").glass(), ["hidden", "too", "", ""]);
}

#[test]
fn init_resets_everything_and_clear_only_the_cells() {
    let env = TestEnv::new();
    let fresh = env.record();
    for command in ["cgram-load 1 --rows 1,2,3,4,5,6,7", "cursor line", "backlight off", "print é"]
    {
        env.run(command);
    }
    assert_eq!(env.run("clear").glass(), [""; 4]);
    assert_eq!(env.record()["glyphs"].as_array().unwrap().len(), 1);
    assert!(traced(&env.output("-vv init", ""), "instruction").contains(&0x01));
    assert_eq!(env.record(), fresh);
}

#[test]
fn raw_bytes_build_on_each_other_until_the_next_command_repaints() {
    let env = TestEnv::new();
    env.run("print kept");
    env.run("raw 0xC1");
    assert_eq!(env.run("raw --data 0x48 105").glass()[..2], ["kept", " Hi"]);
    assert_eq!((env.codes(2), env.rows()[1].as_str()), (b" Hi".into(), ""));

    env.run("raw 0x18 0x05 0x0F 0x30");
    assert_eq!(env.run("print --row 4 x").glass(), ["kept", "", "", "x"]);
    env.refuses("raw 256", "0 to 255");
}

#[test]
fn a_closed_stdout_is_no_error() {
    let env = TestEnv::new();
    for command in ["print", "cgram-load 0"] {
        // Both commands read stdin first, so stdout is already closed when they write to it.
        let mut running = env.start(command);
        drop(running.child().stdout.take());
        running.send("1 2 3 4 5 6 7 8");
        running.finish();
    }
    Running::of(env.program("sh").args(["-c", "exec \"$0\" show >&-", LCD])).finish();
}

#[test]
fn global_flags_work_on_either_side_of_the_subcommand() {
    let env = TestEnv::new();
    env.run("--sim=8x2 --timeout 1s print --row 1 before");
    assert_eq!(env.run("print --row 2 after --sim=8x2 --timeout 1s").glass(), ["before", "after"]);
    env.refuses("print --timeout 5 x", "with its unit");
    env.refuses("--sim=huge print x", "give a size");
}

#[test]
fn cursor_on_means_line() {
    let env = TestEnv::new();
    env.run("cursor On");
    assert_eq!(env.run("cursor").0, "line row 1 col 1\n");
}

#[test]
fn only_the_main_help_has_the_long_help_of_the_global_options() {
    let env = TestEnv::new();
    assert!(env.run("--help").0.contains("AIP31068"));
    for line in ["print --help", "help print"] {
        let help = env.run(line).0;
        assert!(help.contains("--timeout") && !help.contains("AIP31068"), "{line}");
    }
}
