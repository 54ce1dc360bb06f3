//! One command's man page: what `clap_mangen` makes, with the sections that it cannot know.

use clap::Command;
use clap_mangen::Man;

/// Of the last change that a reader would notice.
const DATE: &str = "2026-12-24";
/// For lcd(1) alone.
const OVERVIEW: &str = include_str!("overview.roff");
/// For every page.
const COMMON: &str = include_str!("common.roff");
/// `mandoc -T lint` objects to longer lines.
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

    let overview = if command.has_subcommands() { OVERVIEW } else { "" };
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

/// Wraps text, and leaves one blank line for each run of breaks inside it.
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
            // A line that started with a dot would be a request.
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
