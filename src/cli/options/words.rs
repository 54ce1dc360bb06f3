//! Separates flags from text that starts with a dash.
//!
//! Every flag of `lcd` has a letter after its `-` or `--`. Arguments such as `-5°C` and `--:--` are
//! therefore text ("dashed text"), but clap would take them for flags. [`separate`] rewrites the
//! command line so that clap reads them as text.

use std::{
    any::TypeId,
    ffi::{OsStr, OsString},
    os::unix::ffi::OsStrExt,
};

use clap::{Arg, ArgAction, Command};

use super::values::Text;

/// Whether any argument before `--` is dashed text, in which case [`separate`] is needed.
pub fn has_dashed_text(arguments: &[OsString]) -> bool {
    arguments.iter().take_while(|argument| *argument != "--").any(|word| is_dashed_text(word))
}

/// Reorders `arguments` into the subcommand and the flags, then `--`, then all the positional
/// arguments. Dashed text that is the value of a flag is attached to that flag with `=`.
pub fn separate(arguments: &[OsString], lcd: &Command) -> Vec<OsString> {
    let mut command = lcd;
    let mut flags = Vec::new();
    let mut text = Vec::new();
    let mut rest = arguments.iter().cloned().peekable();
    flags.extend(rest.next());
    while let Some(mut argument) = rest.next() {
        if argument == "--" {
            break;
        }
        if is_flag(&argument) {
            if !takes_next_word(command, &argument) {
                flags.push(argument);
            } else if let Some(value) = rest.next_if(|value| is_dashed_text(value)) {
                argument.extend([OsStr::new("="), &value]);
                flags.push(argument);
            } else {
                flags.push(argument);
                flags.extend(rest.next());
            }
        } else if command.has_subcommands() {
            let Some(subcommand) = command.find_subcommand(&argument) else {
                return arguments.to_vec();
            };
            command = subcommand;
            flags.push(argument);
        } else {
            text.push(argument);
            if command.get_arguments().any(Arg::is_trailing_var_arg_set) {
                break;
            }
        }
    }
    // A lone `-` before `--` means stdin. These commands also read stdin when they have no text, so
    // drop the `-`.
    let takes_text = |word: &Arg| word.get_value_parser().type_id() == TypeId::of::<Text>();
    let reads_stdin = command.get_positionals().any(takes_text);
    if reads_stdin && text == ["-"] && rest.peek().is_none() {
        text.clear();
    }
    flags.into_iter().chain(["--".into()]).chain(text).chain(rest).collect()
}

/// Finds an argument such as `-hello-`, which was probably meant as text. clap reads it as a group
/// of short flags, and stops at the `-h` (or `-V`) to print the help (or the version).
pub fn mistaken_for_help<'a>(arguments: &'a [OsString], lcd: &Command) -> Option<&'a OsString> {
    let (mut switches, mut helps) = (Vec::new(), Vec::new());
    for flag in lcd.get_subcommands().chain([lcd]).flat_map(Command::get_arguments) {
        match flag.get_action() {
            ArgAction::Help | ArgAction::Version => helps.extend(flag.get_short()),
            action if !action.takes_values() => switches.extend(flag.get_short()),
            _ => {}
        }
    }
    arguments.iter().take_while(|argument| *argument != "--").find(|argument| {
        let word = argument.to_string_lossy();
        let rest = word.strip_prefix('-').unwrap_or_default().trim_start_matches(&switches[..]);
        rest.starts_with(&helps[..])
            && rest.contains(|c| !switches.contains(&c) && !helps.contains(&c))
    })
}

fn is_flag(argument: &OsStr) -> bool {
    match argument.as_bytes() {
        [b'-', b'-', first, ..] | [b'-', first, ..] => first.is_ascii_alphabetic(),
        _ => false,
    }
}

fn is_dashed_text(argument: &OsStr) -> bool {
    argument.as_bytes().starts_with(b"-") && argument != "--" && !is_flag(argument)
}

/// Whether the argument after `flag` is the flag's value. This is false if the flag takes no value,
/// or if the value is attached, as in `--row=2` and `-cFILE`.
fn takes_next_word(command: &Command, flag: &OsStr) -> bool {
    let flag = flag.to_string_lossy();
    let mut with_value = command.get_arguments().filter(|option| needs_value(option));
    if let Some(long) = flag.strip_prefix("--") {
        return with_value.any(|option| option.get_long() == Some(long));
    }
    let letters: Vec<char> = with_value.filter_map(Arg::get_short).collect();
    flag.find(&letters[..]) == Some(flag.len() - 1)
}

fn needs_value(option: &Arg) -> bool {
    option.get_action().takes_values() && !option.is_require_equals_set()
}
