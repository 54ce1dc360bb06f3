//! Corrects clap's tips for an unknown command or flag. clap offers a word with a similar spelling,
//! which leads away when the user has typed text, or another tool's word for the same thing.

use std::ffi::OsString;

use clap::{Command, Error, error::ContextKind};

use crate::sys::failure::excerpt;

pub const PRINT_TIP: &str = "to show text, use `lcd print`";

/// The words that people try, what they want to do, and what to type for that.
const WORDS: [(&[&str], &str, &str); 11] = [
    (&["on", "light"], "switch the light on", "lcd backlight on"),
    (&["off"], "switch the light off", "lcd backlight off"),
    (&["reset"], "reset the panel", "lcd init"),
    (&["test"], "test the panel", "lcd doctor --pattern"),
    (&["status"], "see what is on the screen", "lcd show"),
    (&["write", "text"], "show text", "lcd print"),
    (&["--line", "-r", "-y"], "choose the row", "--row"),
    (&["--column", "-x"], "choose the column", "--col"),
    (&["--center", "--centre"], "centre the text", "--align center"),
    (&["--right"], "put the text on the right", "--align right"),
    (&["--blink"], "make the cursor blink", "lcd cursor blink"),
];

/// Returns the message to give in place of `error`, or `None` if clap's own is right.
pub fn message(error: &Error, arguments: &[OsString], lcd: &Command) -> Option<String> {
    let context = |kind| error.get(kind).map(ToString::to_string);
    if let Some(word) = context(ContextKind::InvalidSubcommand) {
        let is_similar = context(ContextKind::SuggestedSubcommand).is_some_and(|it| it != "help");
        let tip = match tip_for(&word, lcd) {
            Some(tip) => tip,
            // clap's tip follows the first line of its message.
            None if is_similar => format!("{PRINT_TIP}\n{}", error.to_string().split_once('\n')?.1),
            None => format!("{PRINT_TIP}. `lcd --help` lists the commands"),
        };
        return Some(format!("{} is not a command; {tip}", excerpt(&word)));
    }
    let flag = context(ContextKind::InvalidArg).filter(|word| word.starts_with('-'))?;
    let command = arguments.iter().skip(1).find_map(|argument| lcd.find_subcommand(argument))?;
    // clap also reports `-r` for text such as `-rain`, and its tip on `--` is right for that.
    let mut rests = arguments.iter().filter_map(|word| word.to_str()?.strip_prefix(&flag));
    if rests.all(|rest| rest.starts_with(char::is_alphabetic)) {
        return None;
    }
    Some(format!("unexpected argument '{flag}'; {}", tip_for(&flag, command)?))
}

/// Looks `word` up in [`WORDS`]. A flag is offered only if `command` has it.
fn tip_for(word: &str, command: &Command) -> Option<String> {
    let (_, purpose, right) = WORDS.iter().find(|(words, ..)| words.contains(&word))?;
    if let Some(flag) = right.strip_prefix("--") {
        command.get_arguments().find(|known| known.get_long() == flag.split(' ').next())?;
    }
    Some(format!("to {purpose}, use `{right}`"))
}
