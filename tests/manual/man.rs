//! Generates the man page of one command: the output of `clap_mangen`, followed by the sections
//! that do not come from the clap definitions.

use clap::Command;
use clap_mangen::Man;

/// The date on every man page. It is that of the last change that a reader would notice.
const DATE: &str = "2027-01-01";
/// The sections that appear only in lcd(1).
const OVERVIEW: &str = include_str!("../../man/prose/overview.roff");
/// The sections that appear only in lcd-watch(1).
const WATCH: &str = include_str!("../../man/prose/watch.roff");
/// The section that appears only in lcd-cgram-load(1).
const CGRAM_LOAD: &str = include_str!("../../man/prose/cgram-load.roff");
/// The sections that appear in the man page of every command.
const COMMON: &str = include_str!("../../man/prose/common.roff");
/// The column at which the roff source is wrapped. `mandoc -T lint` warns about longer lines.
const WIDTH: usize = 78;

pub fn name(command: &Command) -> &str {
    command.get_display_name().unwrap_or(command.get_name())
}

pub fn roff(command: &Command) -> String {
    let usage = command.clone().render_usage().to_string().replace("Usage: ", "");
    let man = Man::new(command.clone().override_usage(usage).after_help(None))
        .title(name(command).to_uppercase())
        .date(DATE)
        .source("lcd")
        .manual("User Commands");
    let mut generated = Vec::new();
    man.render(&mut generated).unwrap();
    let generated = tidy(&String::from_utf8(generated).unwrap());

    let overview = match name(command) {
        "lcd" => OVERVIEW,
        "lcd-watch" => WATCH,
        "lcd-cgram-load" => CGRAM_LOAD,
        _ => "",
    };
    let parent = if command.has_subcommands() { "" } else { ".BR lcd (1),\n" };
    let examples = examples(&command.get_after_help().unwrap().to_string());
    format!("{generated}{overview}{COMMON}{examples}.SH SEE ALSO\n{parent}.BR lcd.toml (5)\n")
}

fn examples(after_help: &str) -> String {
    let mut section = String::from(".SH EXAMPLES\n.EX\n");
    for line in after_help.lines().skip(1) {
        let line = line.trim().replace('\\', r"\e").replace('-', r"\-").replace('\'', r"\(aq");
        section += &ascii(&line);
        section += "\n";
    }
    section + ".EE\n"
}

/// Wraps the text lines of `roff` to `WIDTH`. A run of blank lines and `.br` requests becomes one
/// `.sp` (a blank line) if it is between two text lines, and is dropped otherwise.
fn tidy(roff: &str) -> String {
    let mut lines: Vec<String> = Vec::new();
    let mut wants_gap = false;
    for line in ascii(roff).lines().map(str::trim_end) {
        if matches!(line, "" | ".br") {
            wants_gap = lines.last().is_some_and(|last| !last.starts_with('.'));
        } else if line.starts_with('.') {
            wants_gap = false;
            lines.push(line.into());
        } else if lines.last().is_some_and(|last| last == ".TP") {
            lines.push(line.into());
        } else {
            if wants_gap {
                lines.push(".sp".into());
            }
            wants_gap = false;
            lines.extend(wrap(line));
        }
    }
    lines.join("\n") + "\n"
}

fn wrap(text: &str) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines.last_mut() {
            // Never break before a word that starts with a dot, because roff would read the new
            // line as a request.
            Some(line) if line.len() + word.len() < WIDTH || word.starts_with('.') => {
                line.extend([" ", word]);
            }
            _ => lines.push(word.into()),
        }
    }
    lines
}

fn ascii(text: &str) -> String {
    let mut spelt = String::new();
    for character in text.chars() {
        if character.is_ascii() {
            spelt.push(character);
        } else {
            spelt += &format!(r"\[u{:04X}]", u32::from(character));
        }
    }
    spelt
}
