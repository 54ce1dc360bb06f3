//! Generates the shell completion scripts with `clap_complete`, and corrects them where it cannot
//! infer the right behaviour from the clap definitions.

use clap::{Arg, ArgAction, Command, CommandFactory, ValueHint, builder::PossibleValuesParser};
use clap_complete::Shell;
use lcd::internals::{BOARDS, Cli, Colour, MODULES};

pub fn script(shell: Shell) -> String {
    let mut lcd = Cli::command();
    lcd.build();
    let mut lcd = with_suggestions(lcd, shell);
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut lcd, "lcd", &mut script);
    let script = String::from_utf8(script).unwrap();
    // `--sim` takes a value only in the form `--sim=VALUE`. Patch the scripts so that the shell
    // does not complete the next word as that value.
    match shell {
        Shell::Zsh => script.replace("'--sim=[", "'--sim=-["),
        Shell::Fish => script.replacen(" sim ", " 'sim=?' ", 1) + &fish_positionals(&lcd),
        _ => script,
    }
}

fn with_suggestions(command: Command, shell: Shell) -> Command {
    let command = command.mut_args(|argument| suggest(argument, shell));
    command.mut_subcommands(|subcommand| with_suggestions(subcommand, shell))
}

/// Adds suggestions to an argument whose parser accepts more than a fixed list of words, and for
/// which clap therefore has none. An argument with neither suggestions nor a value hint is marked
/// so that the shell does not offer file names for it.
fn suggest(argument: Arg, shell: Shell) -> Arg {
    let words: Vec<&'static str> = match argument.get_id().as_str() {
        "sim" if shell != Shell::Zsh => return argument.num_args(0).action(ArgAction::SetTrue),
        "module" => MODULES.iter().map(|module| module.part).collect(),
        "board" => BOARDS.iter().map(|board| board.name).collect(),
        "light" => [&["on", "off", "toggle"][..], &Colour::ALL.map(Colour::name)].concat(),
        "slot" => vec!["0", "1", "2", "3", "4", "5", "6", "7"],
        _ if argument.get_action().takes_values()
            && argument.get_possible_values().is_empty()
            && argument.get_value_hint() == ValueHint::Unknown =>
        {
            return argument.value_hint(ValueHint::Other);
        }
        _ => return argument,
    };
    argument.value_parser(PossibleValuesParser::new(words))
}

/// Returns fish completions for the positional arguments. `clap_complete` generates none for fish,
/// which would then offer file names.
fn fish_positionals(lcd: &Command) -> String {
    let mut script = String::new();
    for command in lcd.get_subcommands() {
        let mut words = Vec::new();
        let mut takes_files = false;
        for argument in command.get_positionals() {
            words.extend(
                argument.get_possible_values().iter().map(|word| word.get_name().to_owned()),
            );
            takes_files |=
                ![ValueHint::Other, ValueHint::Unknown].contains(&argument.get_value_hint());
        }
        if !takes_files {
            let condition = format!("__fish_lcd_using_subcommand {}", command.get_name());
            script +=
                &format!("complete -c lcd -n \"{condition}\" -f -a \"{}\"\n", words.join(" "));
        }
    }
    script
}
