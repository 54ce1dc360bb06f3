//! The commands that the properties try, and a check that they use every flag.

use super::world::Run;
use crate::cli::whole_command;

/// Each write has its time in milliseconds after the command's start. An empty one ends the input.
pub type Writes = &'static [(u64, &'static str)];

/// A kind of command. `@` in its texts stands for a letter of its own.
#[derive(Clone, Copy, Debug)]
pub struct Kind {
    pub line: &'static str,
    /// Its stdin. A command with no writes has its text in `line`.
    pub writes: Writes,
    /// Whether each of its texts must have its time. A pipe may skip to its newest line.
    pub is_paced: bool,
    /// Whether its last text depends only on its input, even if others write into its row.
    pub may_share: bool,
}

impl Kind {
    pub fn named(line: &str) -> Self {
        *COMMANDS.iter().find(|kind| kind.line == line).unwrap()
    }

    pub fn has(self, flag: &str) -> bool {
        self.line.split(' ').any(|word| word == flag)
    }

    /// Returns a run in which `letter` stands for `@`.
    pub fn run(self, start: u64, letter: &str, row: usize) -> Run {
        let mut run =
            Run::new(start, &format!("{} --row {row}", self.line.replace('@', letter)), &[]);
        for (time, text) in self.writes {
            run.writes.push((*time, text.replace('@', letter).into()));
        }
        run
    }
}

const fn paced(line: &'static str, writes: Writes) -> Kind {
    Kind { line, writes, is_paced: true, may_share: true }
}

const fn newest(line: &'static str, writes: Writes) -> Kind {
    Kind { is_paced: false, ..paced(line, writes) }
}

const fn alone(kind: Kind) -> Kind {
    Kind { may_share: false, ..kind }
}

const LINES: Writes = &[(0, "@1\n"), (900, "@2\n"), (1300, "@3\n"), (1500, "")];
const AT_ONCE: Writes = &[(0, "@1\n@2\n@3\n"), (0, "")];
const VALUES: Writes = &[(0, "20\n"), (900, "100\n"), (1300, "\n"), (1500, "")];

pub const COMMANDS: &[Kind] = &[
    newest("print @@@@@@@", &[]),
    newest("print --col 2 --width 6 --align right --strict --escapes @@@", &[]),
    newest("print", LINES),
    newest("print --wrap --interval 20ms", LINES),
    paced("print --page 1s", AT_ONCE),
    paced("print --page 900ms", LINES),
    alone(paced("print --page 600ms --for 800ms", &[(0, "@1\n@2\n"), (900, "")])),
    paced("print --for 500ms @!", &[]),
    alone(newest("print --for 700ms", LINES)),
    newest("print --stale 1s", LINES),
    newest("print --stale 700ms @!", &[]),
    newest("print --scroll", &[(0, "\x0C@1\n"), (900, "\x0C"), (940, "@2\n"), (1500, "")]),
    alone(paced("print --scroll @12345678", &[])),
    alone(newest("print --scroll --stale 2s @12345678", &[])),
    newest("bar --label @", VALUES),
    newest("bar --label @ 50", &[]),
    newest("bar --col 2 --width 7 --min 10 --max 110 --percent --interval 20ms", VALUES),
    alone(newest("bar --for 700ms --label @", VALUES)),
    newest("bar --stale 800ms --label @", VALUES),
    paced("scroll --interval 200ms --count 1 --gap 0 @12345678", &[]),
    paced("scroll --each --interval 1s --count 1", &[(0, "@1\n@2\n"), (0, "")]),
    alone(newest("scroll --count 1", LINES)),
    alone(newest(
        "scroll --col 2 --width 6 --align center --bounce --pause 600ms --count 1",
        LINES,
    )),
    alone(newest("scroll --for 900ms --direction right --escapes @12345678", &[])),
    alone(newest("scroll --duration 2s", LINES)),
    alone(newest("scroll --duration 1s @12345678", &[])),
    newest("print --stale 1s --detach", LINES),
    alone(paced("print --scroll --detach @12345678", &[])),
    newest("bar --stale 800ms --detach --label @", VALUES),
    paced("scroll --interval 200ms --count 1 --detach @12345678", &[]),
    newest("print --best-effort", LINES),
    newest("print --best-effort --stale 1s --detach @!", &[]),
    alone(newest("print --best-effort --stale 1s @!", &[])),
    alone(newest("print --best-effort --for 1s @!", &[])),
    newest(
        "bar --best-effort --label @",
        &[(0, "20\n"), (900, "100\n"), (1300, "done\n"), (1500, "")],
    ),
    newest("clear", &[]),
    newest("clear --col 2 --width 3", &[]),
    newest("clear --notices", &[]),
    alone(paced("watch --count 1 --page 1s -n 1d --dir DIR", &[])),
];

/// The flags that no property tries, each with the reason.
const EXCEPTIONS: [(&str, &str); 4] = [
    ("--stdout", "It never opens the panel."),
    ("--at-cursor", "It has no region, and takes effect in the order in which it gets through."),
    ("--big", "It needs two rows, and changes only the layout."),
    ("--shift", "It moves every row, so no other command could have a row of its own."),
];

#[test]
fn the_properties_try_every_flag() {
    let lcd = whole_command();
    let mut untried = Vec::new();
    for name in ["print", "bar", "scroll", "clear"] {
        let kinds = COMMANDS.iter().filter(|kind| kind.line.starts_with(name));
        let lines: Vec<_> = kinds.map(|kind| kind.run(0, "a", 1).line).collect();
        for argument in lcd.find_subcommand(name).unwrap().get_arguments() {
            let Some(flag) = argument.get_long().map(|long| format!("--{long}")) else { continue };
            let is_tried = lines.iter().any(|line| line.split(' ').any(|word| word == flag));
            if !is_tried && !argument.is_global_set() && flag != "--help" {
                untried.push(flag);
            }
        }
    }
    untried.sort();
    untried.dedup();
    let mut exceptions = EXCEPTIONS.map(|(flag, _)| flag);
    exceptions.sort();
    assert_eq!(untried, exceptions);
}
