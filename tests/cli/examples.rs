//! The scripts in `examples/` and the pages in `packaging/`, as they are shipped.

use std::{fs, io::Write, path::Path, process::Command};

use crate::env::{Running, TestEnv, eventually};

fn shipped(path: &str) -> String {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path).to_str().unwrap().into()
}

/// Runs `script` on a machine whose name, time, disk and music are known.
fn shell(env: &TestEnv, script: &str) -> Command {
    let mut command = env.program("sh");
    command.args(["-c", &format!("PATH='{}':$PATH; {script}", shipped("tests/cli/machine"))]);
    command
}

fn start(env: &TestEnv, example: &str, arguments: &str) -> Running {
    Running::of(&mut shell(env, &format!("'{}' {arguments}", shipped(example))))
}

#[test]
fn each_sample_page_fits_a_16x2_and_a_20x4() {
    for (cols, rows) in [(16, 2), (20, 4)] {
        let env = TestEnv::with_config(format!("[display]\nsize = '{cols}x{rows}'"));
        let shown = |page: &str| {
            let page = shipped(&format!("packaging/pages/{page}"));
            let script =
                format!("COLUMNS={cols} LINES={rows} '{page}' >page && lcd print --strict <page");
            Running::of(&mut shell(&env, &script)).finish();
            assert!(fs::read_to_string(env.path("page")).unwrap().lines().count() <= rows);
            env.rows()
        };
        assert!(shown("30-load")[0].starts_with("Load "));
        let usage = shown("40-usage");
        assert!(usage[0].starts_with("Mem ") && usage[0][7..].starts_with('%'), "{usage:?}");
        assert_eq!(usage[1], format!("Disk100% {}", "█".repeat(cols - 9)));
        assert_eq!(shown("10-host")[..2], ["kitchen", "192.0.2.7"]);

        shown("20-clock");
        let clock = env.run("show --format dots").0;
        env.run("print --big --align center 12:34");
        assert_eq!(clock, env.run("show --format dots").0);
    }
}

#[test]
fn a_sample_page_leaves_out_what_it_cannot_learn() {
    let env = TestEnv::new();
    let script = format!(
        "awk() {{ false; }}; df() {{ false; }}; . '{}'",
        shipped("packaging/pages/40-usage")
    );
    assert_eq!(Running::of(&mut shell(&env, &script)).finish().0, "");
}

#[test]
fn the_music_player_scrolls_both_its_rows() {
    let env = TestEnv::new();
    let _player = start(&env, "examples/music.sh", "");
    eventually("both rows to move", || {
        let rows = env.rows();
        rows[0].ends_with("Is Long") && rows[1].ends_with("Longer Still")
    });
}

#[test]
fn the_page_that_cron_keeps_is_shown() {
    let env = TestEnv::new();
    fs::create_dir_all(env.path("pages")).unwrap();
    fs::create_dir_all(env.path("my logs")).unwrap();
    start(&env, "examples/cron-page.sh", "pages/50-logs 'my logs'").finish();
    let printed = env.run("watch --dir pages --count 1 --page 1ms");
    assert!(printed.glass()[0] == "my logs" && printed.glass()[1].ends_with(" at 12:34"));
}

#[test]
fn the_log_tail_follows_its_file_below_a_title() {
    let env = TestEnv::new();
    env.write("my app.log", "one\ntwo\nthree\n");
    let _tail = start(&env, "examples/log-tail.sh", "'my app.log'");
    env.await_row(4, "three");
    let mut log = fs::File::options().append(true).open(env.path("my app.log")).unwrap();
    log.write_all(b"four\n").unwrap();
    env.await_row(4, "four");
    assert_eq!(env.rows(), ["     my app.log", "two", "three", "four"]);
}

#[test]
fn the_picture_in_the_readme_is_what_lcd_draws() {
    let env = TestEnv::new();
    start(&env, "examples/showcase.sh", "").finish();
    let picture = fs::read_to_string(shipped("docs/showcase.svg")).unwrap();
    assert!(env.run("show --format svg").0 == picture, "examples/showcase.sh says how to renew it");
}
