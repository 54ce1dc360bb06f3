//! What `lcd` says to a user who leaves the command out, or types the words of another tool.

use crate::env::{LCD, Running, TestEnv};

#[test]
fn text_without_a_command_is_offered_print() {
    let env = TestEnv::new();
    for line in ["hello", "hello world", "", "--sim", "prnt", "scrol"] {
        let message = env.fails(2, line, "hi\n");
        assert!(message.contains("`lcd print`"), "{line}: {message}");
        assert!(!message.contains("'help'") && !message.contains("Commands:"), "{message}");
    }
    env.refuses("prnt hi", "a similar subcommand exists: 'print'");
    env.refuses("scrol hi", "'scroll'");
}

#[test]
fn lcd_alone_on_a_terminal_lists_the_commands() {
    let terminal = nix::pty::openpty(None, None).unwrap();
    let output = Running::of(TestEnv::new().program(LCD).stdin(terminal.slave)).output();
    let message = String::from_utf8(output.stderr).unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(message.contains("`lcd print`") && message.contains("Commands:"), "{message}");
}

#[test]
fn a_word_of_another_tool_is_refused_with_the_right_one_and_no_other() {
    let env = TestEnv::new();
    for (lines, right) in [
        (&["on", "light"][..], "lcd backlight on"),
        (&["off"], "lcd backlight off"),
        (&["reset"], "lcd init"),
        (&["test"], "lcd doctor --pattern"),
        (&["status"], "lcd show"),
        (&["write hi", "text hi"], "lcd print"),
        (&["print --line 2 hi", "clear --line=2", "print -r2 hi", "bar -y 2 5"], "--row"),
        (&["print --column 2 hi", "cursor -x 2"], "--col"),
        (&["print --center hi", "scroll --centre hi"], "--align center"),
        (&["print --right -5°C"], "--align right"),
        (&["print --blink hi", "cursor --blink"], "lcd cursor blink"),
    ] {
        for line in lines {
            let message = env.fails(2, line, "");
            assert!(message.contains(&format!("use `{right}`")), "{line}: {message}");
            assert_eq!(message.lines().count(), 1, "{message}");
        }
    }
}

#[test]
fn no_flag_is_offered_to_a_command_that_lacks_it_or_for_dashed_text() {
    let env = TestEnv::new();
    for line in ["backlight --line 12", "clear --center", "print -rain"] {
        assert!(!env.fails(2, line, "").contains("use `--"), "{line}");
    }
}

#[test]
fn a_number_in_place_of_the_config_is_told_of_col() {
    let env = TestEnv::new();
    let message = env.fails(2, "print -c 5 hi", "");
    assert!(message.contains("cannot read 5") && message.contains("--col the column"), "{message}");
    assert!(!env.fails(2, "print -c five.toml hi", "").contains("--col"));
    env.write("5", "[display]\nsize = '8x1'");
    assert_eq!(env.run("print -c 5 hi").glass(), ["hi"]);
}
