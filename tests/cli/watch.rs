use std::{fs, os::unix::fs::PermissionsExt, path::Path, time::Instant};

use nix::{
    fcntl::{Flock, FlockArg},
    sys::signal::Signal,
};

use crate::env::{TestEnv, eventually, shipped, traced};

/// Creates an environment with a `pages` directory that holds the given (name, content) files.
/// Files that start with `#!` are made executable.
pub fn with_pages(pages: &[(&str, &str)]) -> TestEnv {
    let env = TestEnv::new();
    fs::create_dir(env.path("pages")).unwrap();
    for (name, text) in pages {
        // Create the file with `cp`, so that this process never has it open for writing. A file
        // that is open for writing cannot be executed.
        env.write("draft", text);
        let path = env.path("pages").join(name);
        assert!(env.program("cp").arg("draft").arg(&path).status().unwrap().success());
        if text.starts_with("#!") {
            fs::set_permissions(path, fs::Permissions::from_mode(0o755)).unwrap();
        }
    }
    env
}

#[test]
fn the_words_are_one_command_that_knows_its_region_and_the_config() {
    let env = TestEnv::with_config("[display]\nsize = '16x4'");
    let mut watch = env.start(
        "watch --row 2-3 --col 3 echo -n $COLUMNS $LINES -5 ; cat ; echo ; lcd show | wc -L",
    );
    env.await_row(3, "  16");
    assert_eq!(env.rows()[1], "  14 2 -5");
    assert!(!watch.has_ended());
}

#[test]
fn files_are_pages_in_name_order_and_names_and_output_are_only_text() {
    let env = with_pages(&[
        ("2 it's; \"$(touch x)\"", "#!/bin/sh\nprintf '%s\\1\\n' '$(b)'"),
        ("1", "a\n"),
        ("3", "c"),
        (".hidden", "no"),
        ("3~", "no"),
        ("3.dpkg-old", "no"),
    ]);
    let mut watch = env.start("watch --dir pages --keys --page 1h --count 1");
    for page in ["a", "$(b)", "c"] {
        env.await_row(1, page);
        watch.send("next\n");
    }
    watch.finish();
    assert!(!env.path("x").exists());
}

#[test]
fn the_directory_is_read_again_each_round() {
    let env = with_pages(&[("a", "old")]);
    let _watch = env.start("watch --dir pages --page 10ms");
    env.await_row(1, "old");
    env.write("pages/b", "new");
    fs::remove_file(env.path("pages/a")).unwrap();
    env.await_row(1, "new");
    env.refuses("watch --dir missing", "cannot read missing");
    env.refuses("watch --light 1s date", "--keys");
}

#[test]
fn a_failure_is_shown_and_told_once_with_its_own_words() {
    let env = with_pages(&[("temp", "#!/bin/sh\necho run >>runs\necho 'no sensor' >&2\nexit 3")]);
    let mut watch = env.start("watch --dir pages -n 5ms");
    env.await_row(2, "failed");
    eventually("more runs", || env.runs() > 12);
    watch.signal(Signal::SIGTERM);
    assert_eq!(watch.output().stderr, b"lcd: temp failed: no sensor (exit status 3)\n");
}

#[test]
fn a_source_that_hangs_or_floods_is_killed_in_time() {
    for command in ["sleep 600", "yes"] {
        let env = TestEnv::new();
        let mut watch = env.start(&format!("watch --stale 50ms {command}"));
        env.await_row(2, "failed");
        watch.signal(Signal::SIGTERM);
        assert!(
            String::from_utf8(watch.output().stderr).unwrap().contains("longer than --stale 50ms")
        );
    }
}

#[test]
fn nothing_that_a_source_started_outlives_the_watch() {
    let script = "#!/bin/sh\nsetsid sleep 600 &\necho $! >ids\nsleep 600 &\necho $! $$ >>ids\nwait";
    let env = with_pages(&[("a", script)]);
    let mut watch = env.start("watch --dir pages");
    let ids = || fs::read_to_string(env.path("ids")).unwrap_or_default();
    eventually("the children", || ids().lines().count() == 2);
    watch.signal(Signal::SIGTERM);
    watch.output();
    for id in ids().split_whitespace() {
        assert!(!Path::new("/proc").join(id).exists(), "{id}");
    }
}

#[test]
fn a_still_page_sends_nothing_after_its_first_frame() {
    let env = with_pages(&[("a", "still")]);
    let start = Instant::now();
    let output = env.output("-vv watch --dir pages -n 1ms --page 5ms --count 5", "");
    // `watch` repaints the whole screen every 5 seconds, which a very slow machine may reach.
    let repaints = start.elapsed().as_secs() as usize / 5;
    let sent = traced(&output, "data").len();
    assert!((1..=1 + repaints).any(|frames| sent == frames * 80), "{sent}");
    assert_eq!(env.rows()[0], "still");
}

#[test]
fn a_lock_time_out_is_told_once_and_the_watch_heals() {
    let env = with_pages(&[("a", "before")]);
    let mut watch = env.start("watch --timeout 500ms --dir pages -n 10ms");
    env.await_row(1, "before");
    let record = fs::File::open(crate::record::record_path(&env)).unwrap();
    let lock = Flock::lock(record, FlockArg::LockExclusive).unwrap();
    env.write("pages/a", "after");
    let mut told = watch.messages();
    assert!(told.next().unwrap().contains("timed out after 500ms"));
    drop(lock);
    assert_eq!(told.next().unwrap(), "lcd: the panel works again");
    env.await_row(1, "after");
}

#[test]
fn rows_from_stdout_print_back_as_the_same_dots_on_every_rom() {
    for rom in ["a00", "a02", "st0b", "cyrillic", "hebrew"] {
        let env = TestEnv::with_config(format!("[display]\nrom = '{rom}'"));
        for command in [
            "print --big 25:8.9",
            "print --big -3%°",
            "print --big --row 1-2 --align right 26:8.7",
            "print --row 1 --align center '\u{5D0}\u{5D1} (12) é'",
            "bar --label é 1",
            "bar 32",
            "bar 33",
            "bar --row 1-2 34",
        ] {
            env.run("clear");
            let text = env.run(&format!("{command} --stdout")).0;
            assert_eq!(env.rows(), [""; 4]);
            env.run(command);
            let direct = env.run("show --format dots").0;
            env.pipe("print", &text);
            assert!(env.run("show --format dots").0 == direct, "{command} on {rom}:\n{text}");
        }
    }
    let env = TestEnv::new();
    assert_eq!(env.pipe("print --stdout --row 2 --width 4 --align right", "a\nb\n").0, "   b\n");
    env.refuses(r"print --stdout -e \3", "by number");
}

#[test]
fn the_interval_may_be_bare_seconds() {
    let env = TestEnv::new();
    let _watch = env.start("watch -n 0.01 'echo >>runs; wc -l <runs'");
    eventually("many runs", || env.rows()[0].parse().is_ok_and(|runs: u32| runs > 40));
    TestEnv::new().refuses("watch -n soon date", "such as 0.5 or 2m");
}

#[test]
fn a_file_that_names_its_interval_is_not_run_again_until_it_changes() {
    let env = with_pages(&[
        ("a.9999d.sh", "#!/bin/sh\necho a >>runs; echo a"),
        ("b", "#!/bin/sh\necho b >>runs; echo b"),
    ]);
    let _watch = env.start("watch --dir pages -n 1ms --page 20ms");
    let runs =
        |page: char| fs::read_to_string(env.path("runs")).unwrap_or_default().matches(page).count();
    eventually("several rounds", || runs('b') > 50);
    assert_eq!(runs('a'), 1);
    env.program("touch").arg("pages/a.9999d.sh").status().unwrap();
    eventually("another run", || runs('a') == 2);
}

#[test]
fn a_changed_config_is_followed_and_a_bad_one_is_reported_once_and_not_used() {
    let env = TestEnv::with_config("[display]\nsize = '16x2'");
    let mut watch = env.start("watch -n 10ms 'echo >>runs; lcd print --stdout --row 1 $COLUMNS'");
    let mut messages = watch.messages();
    env.await_row(1, "16");

    env.write("draft", "[display]\nsize = '20x4'");
    fs::rename(env.path("draft"), env.path("lcd.toml")).unwrap();
    env.await_row(1, "20");

    env.write("lcd.toml", "[display]\nsiez = '8x2'");
    let complaint = messages.find(|line| line.contains("keeping the old config")).unwrap();
    assert!(complaint.contains("did you mean `size`?"), "{complaint}");
    assert!(messages.next().unwrap().ends_with("works again"), "pages get the old config too");

    env.write("lcd.toml", "[display]\nsize = '8x2'");
    env.await_row(1, "8");
    watch.signal(Signal::SIGTERM);
    assert_eq!(messages.next(), None);
}

#[test]
fn the_page_returns_after_init_and_after_the_record_is_lost() {
    let env = with_pages(&[("a", "still")]);
    let _watch = env.start("watch --dir pages --page 1h");
    env.await_row(1, "still");
    env.run("init");
    env.await_row(1, "still");
    fs::remove_file(crate::record::record_path(&env)).unwrap();
    env.await_row(1, "still");
}

#[test]
fn the_end_of_stdin_restores_the_backlight_for_good() {
    let env = TestEnv::new();
    env.run("backlight 40%");
    let mut watch = env.start("watch --keys --light 1ms echo x");
    eventually("the dark", || env.record()["backlight"] == "off");
    drop(watch.child().stdin.take());
    eventually("the light", || env.record()["backlight"] == "40%");
    assert!(!watch.has_ended());
}

#[test]
fn a_page_keeps_the_rom_table_of_the_old_config() {
    for table in ["my.tsv", "roms/my.tsv", "../etc/my.tsv"] {
        let env = TestEnv::new();
        fs::create_dir_all(env.path("etc/roms")).unwrap();
        fs::copy(shipped("data/roms/a00.tsv"), env.path("etc").join(table)).unwrap();
        env.write("etc/lcd.toml", format!("[display]\nrom = '{table}'"));
        env.write("text", "before");
        let mut watch = env.start("-c etc/lcd.toml watch -n 10ms 'lcd print --stdout <text'");
        env.await_row(1, "before");
        env.write("etc/lcd.toml", "[display]\nsiez = '8x2'");
        let mut messages = watch.messages();
        messages.find(|line| line.contains("keeping the old config")).unwrap();
        env.write("text", "after");
        env.await_row(1, "after");
        watch.signal(Signal::SIGTERM);
        watch.output();
    }
}

#[test]
fn a_stopped_page_and_its_stopped_job_run_their_traps_at_the_time_limit() {
    let env = TestEnv::new();
    env.write("stops", "trap \"touch $1; exit\" TERM; kill -STOP $$; sleep 60");
    let watch = env.start("watch --stale 2s -n 1h 'setsid sh stops job & sh stops page'");
    eventually("both traps", || env.path("page").exists() && env.path("job").exists());
    watch.terminate();
}
