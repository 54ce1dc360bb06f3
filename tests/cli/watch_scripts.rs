//! Tests how `lcd watch --dir` handles the kinds of script that users put in its directory,
//! including broken ones.

use std::{
    fs,
    os::unix::fs::{PermissionsExt, symlink},
    path::Path,
};

use crate::{
    env::{TestEnv, eventually},
    watch::with_pages,
};

/// Runs `lcd watch` for three rotations on a directory with one file, whose permissions are `mode`.
/// Checks that exactly one line is printed on stderr, and returns that line and the first row of
/// the screen.
fn rounds(name: &str, text: &str, mode: u32) -> (String, String) {
    let env = with_pages(&[(name, text)]);
    fs::set_permissions(env.path("pages").join(name), fs::Permissions::from_mode(mode)).unwrap();
    let mut watch = env.start("watch --dir pages -n 1ms --page 1h --keys --count 3");
    let mut messages = watch.messages();
    let first = messages.next().unwrap();
    watch.send("next\n".repeat(10));
    eventually("the end", || watch.has_ended());
    assert_eq!(messages.next(), None, "a problem is reported once");
    (first, env.rows().remove(0))
}

#[test]
fn a_script_without_its_execute_bit_is_never_shown() {
    for (name, text) in [
        ("door", "#!/bin/sh\ntoken=secret"),
        ("door", "\u{FEFF}#! /usr/bin/env python3\r\ntoken = 'secret'"),
        ("door.py", "token = 'secret'"),
        ("door", "\x7FELF secret"),
    ] {
        let (message, row) = rounds(name, text, 0o644);
        assert!(message.contains("is skipped") && message.contains("chmod +x"), "{message}");
        assert_eq!(row, "");
    }
}

#[test]
fn a_skipped_script_is_shown_once_it_has_its_execute_bit() {
    let env = with_pages(&[("door.1h", "#!/bin/sh\necho shut")]);
    let path = env.path("pages/door.1h");
    fs::set_permissions(&path, fs::Permissions::from_mode(0o644)).unwrap();
    let mut watch = env.start("watch --dir pages --page 10ms");
    assert!(watch.messages().next().unwrap().contains("chmod +x"));
    fs::set_permissions(&path, fs::Permissions::from_mode(0o755)).unwrap();
    env.await_row(1, "shut");
}

#[test]
fn each_failure_is_reported_with_its_cause_and_its_fix() {
    for (text, expected) in [
        ("echo hello", "first line must be `#!/bin/sh`"),
        ("#!/bin/sh\r\necho hello\r\n", "Windows line ends"),
        ("#!/usr/bin/env sh\r\necho hello\r\n", "Windows line ends"),
        ("\u{FEFF}#!/bin/sh\necho hello", "byte order mark"),
        ("#!/no/python\n", "its interpreter `/no/python` does not exist"),
        (
            "#!/bin/sh\necho Tank; [ 64 -lt 10 ] && echo low",
            "did print output; if that status is harmless, add `|| true`",
        ),
        (
            "#!/bin/sh\nseq 5000 >&2; echo 'no battery' >&2; echo >&2; exit 1",
            "failed: no battery (exit status 1)",
        ),
        ("#!/bin/sh\nkill -40 $$", "killed by signal 40"),
    ] {
        let (message, row) = rounds("page", text, 0o755);
        assert!(message.contains(expected), "{message}");
        assert_eq!(row, "page");
    }
}

#[test]
fn the_advice_for_a_harmless_exit_status_works() {
    let env = with_pages(&[("tank", "#!/bin/sh\necho Tank; [ 64 -lt 10 ] && echo low || true")]);
    let watch = env.start("watch --dir pages");
    env.await_row(1, "Tank");
    assert_eq!(watch.terminate(), "");
}

#[test]
fn a_link_that_leads_nowhere_is_reported() {
    let env = with_pages(&[]);
    symlink("/no/such/page", env.path("pages/link")).unwrap();
    let message = env.start("watch --dir pages").messages().next().unwrap();
    assert!(message.starts_with("lcd: link is skipped: it is a link that leads nowhere"));
}

#[test]
fn a_script_that_never_ends_is_reported_after_one_page_time() {
    let env = with_pages(&[("ticks", "#!/bin/sh\nwhile :; do echo tick; sleep 1; done")]);
    let mut watch = env.start("watch --dir pages --page 10ms --stale 1h");
    let message = watch.messages().next().unwrap();
    assert!(message.contains("still running") && message.contains("| lcd print"), "{message}");
    watch.terminate();
}

#[test]
fn a_row_with_a_counter_in_it_scrolls_to_its_end() {
    let env = TestEnv::with_config("[display]\nsize = '16x2'");
    let _watch = env.start("watch -n 100ms 'echo Checked at $(date +%N) END'");
    eventually("the end of the row", || env.rows()[0].contains("END"));
}

#[test]
fn a_background_job_may_finish_and_may_still_write_to_its_pipes() {
    let script = "#!/bin/sh\n(sleep 0.2; echo noise; echo noise >&2; echo Sunny >cache) &\n\
                  cat cache 2>/dev/null || echo 'No data'";
    let env = with_pages(&[("forecast", script)]);
    let watch = env.start("watch --dir pages -n 100ms");
    env.await_row(1, "Sunny");
    assert_eq!(watch.terminate(), "");
}

#[test]
fn a_background_job_is_killed_at_the_time_limit_whatever_group_it_is_in() {
    let job = "sh -c 'echo $$ >>ids; exec sleep 600'";
    let script = format!("#!/bin/sh\n{job} &\nsetsid {job} &\ntimeout 600 {job} &\necho done");
    let env = with_pages(&[("jobs.9999d", &script)]);
    let mut watch = env.start("watch --dir pages --stale 2s");
    let ids = || fs::read_to_string(env.path("ids")).unwrap_or_default();
    eventually("the jobs", || ids().lines().count() == 3);
    eventually("their end", || ids().lines().all(|id| !Path::new("/proc").join(id).exists()));
    assert!(!watch.has_ended());
}

#[test]
fn a_text_page_is_the_same_however_it_was_saved() {
    let text = "Café 21°C\nDoor shut\n";
    let windows = format!("\u{FEFF}{}", text.replace('\n', "\r\n"));
    let utf16 = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let legacy = text.chars().map(|character| character as u8).collect();
    for bytes in [windows.into_bytes(), utf16, legacy, text.replace('\n', "\r").into_bytes()] {
        let env = with_pages(&[]);
        env.write("pages/text", bytes);
        let printed = env.run("watch --dir pages --count 1 --page 1ms");
        assert_eq!(printed.glass(), ["Café 21°C", "Door shut", "", ""]);
    }
}

fn await_more_runs(env: &TestEnv) {
    let before = env.runs();
    eventually("more runs", || env.runs() > before + 5);
}

#[test]
fn an_error_behind_status_0_is_logged_once_for_each_version_of_the_file() {
    let script = "#!/bin/sh\necho >>runs; echo \"Temp $(no-such-sensor)\"";
    let env = with_pages(&[("temp", script)]);
    let mut watch = env.start("watch --dir pages -n 5ms --page 20ms --stale 1h");
    let mut messages = watch.messages().filter(|line| !line.contains("still running"));
    for _ in 0..2 {
        let message = messages.next().unwrap();
        assert!(message.contains("temp is shown, but") && message.contains("no-such-sensor"));
        await_more_runs(&env);
        assert_eq!(env.rows()[0], "Temp");
        env.program("touch").arg("pages/temp").status().unwrap();
    }
    assert!(messages.next().is_some());
    watch.terminate();
    assert_eq!(messages.next(), None);
}

#[test]
fn a_pipeline_that_prints_only_errors_is_logged_and_retried_and_makes_no_page() {
    let env = with_pages(&[("50-sun.9999d", "#!/bin/sh\necho \"$(cat sunset | tr -d x)\"")]);
    let mut watch = env.start("watch --dir pages --page 600ms");
    let mut messages = watch.messages().filter(|line| !line.contains("still running"));
    let message = messages.next().unwrap();
    assert!(message.contains("printed nothing") && message.contains("sunset"), "{message}");
    assert_eq!(env.rows(), [""; 4]);
    env.write("sunset", "16:02");
    env.await_row(1, "16:02");
    assert_eq!(messages.next().unwrap(), "lcd: 50-sun.9999d works again");
}

#[test]
fn after_an_edit_the_log_has_the_new_error() {
    let env = with_pages(&[("page.9999d", "#!/bin/sh\necho 'old error' >&2; exit 1")]);
    let mut watch = env.start("watch --dir pages --page 20ms");
    let mut messages = watch.messages();
    assert!(messages.any(|line| line.contains("old error")));
    env.program("sed").args(["-i", "s/old/new/", "pages/page.9999d"]).status().unwrap();
    assert!(messages.any(|line| line.contains("new error")));
}

#[test]
fn a_page_can_remove_its_lock_at_its_time_limit_and_when_watch_stops() {
    let locking = "mkdir lock; trap 'sleep 0.1; rmdir lock; touch freed' EXIT; trap 'exit 1' TERM\n\
                   touch ready; while :; do sleep 0.01; done";
    let scripts = [
        format!("#!/bin/sh\n{locking}"),
        format!("#!/bin/sh\n({locking}) &\necho in the background"),
        format!("#!/bin/sh\n({locking}) &\nwait"),
    ];
    for script in &scripts {
        for stale in ["2s", "1h"] {
            let env = with_pages(&[("page.9999d", script)]);
            let watch = env.start(&format!("watch --dir pages --page 1h --stale {stale}"));
            eventually("the lock", || env.path("ready").exists());
            if stale == "1h" {
                watch.terminate();
                assert!(env.path("freed").exists(), "{script}");
            } else {
                eventually("its removal", || env.path("freed").exists());
                watch.terminate();
            }
        }
    }
}

#[test]
fn a_page_that_ignores_sigterm_is_killed_and_told_of_its_own_time_limit() {
    let script = "#!/bin/sh\ntrap '' TERM; echo $$ >id; sleep 600";
    let env = with_pages(&[("page.9999d", script)]);
    let mut watch = env.start("watch --dir pages --page 1h --stale 1s");
    let message = watch.messages().next().unwrap();
    let (first, second) = (message.find("--max-time"), message.find("raise --stale"));
    assert!(first.is_some() && first < second, "{message}");
    let id = fs::read_to_string(env.path("id")).unwrap();
    eventually("its end", || !Path::new("/proc").join(id.trim()).exists());
    watch.terminate();
}

#[test]
fn a_name_that_only_looks_like_an_interval_is_reported() {
    let (message, _) = rounds("50-sun.5M", "text", 0o644);
    assert!(message.contains("is run every 1ms") && message.contains("minutes or months"));
}

#[test]
fn a_page_that_writes_into_the_region_is_told_once_to_add_stdout() {
    for command in ["lcd print --row 2 Temp 21", "echo 40 | lcd bar --row 2 2>&1"] {
        let script = format!("#!/bin/sh\n{command} >/dev/null; echo >>runs; echo page");
        let env = with_pages(&[("temp", &script)]);
        let watch = env.start("watch --dir pages --row 1-2 -n 5ms --page 1h");
        env.await_row(1, "page");
        await_more_runs(&env);
        let log = watch.terminate();
        assert!(log.lines().count() == 1 && log.contains("add --stdout"), "{log}");
    }

    let fine = "lcd print --row 3 x; lcd print --for 1ms x; lcd backlight on; lcd print --stdout x";
    let env = with_pages(&[("fine", &format!("#!/bin/sh\n({fine}) >/dev/null; echo >>runs"))]);
    let watch = env.start("watch --dir pages --row 1-2 -n 5ms --page 1h");
    eventually("some runs", || env.runs() > 5);
    assert_eq!(watch.terminate(), "");
}

#[test]
fn only_a_shell_is_told_to_add_true_and_stdout_is_quoted_when_stderr_is_empty() {
    let (message, _) =
        rounds("page", "#!/usr/bin/awk -f\nBEGIN { print \"no sensor\"; exit 1 }", 0o755);
    assert!(message.ends_with("printed was: no sensor") && !message.contains("||"), "{message}");
    let (message, _) = rounds("page", "#!/usr/bin/env bash\necho no sensor; false", 0o755);
    assert!(message.contains("no sensor") && message.contains("|| true"), "{message}");
}

#[test]
fn a_module_beside_a_page_is_sent_to_a_subdirectory() {
    for mode in [0o644, 0o755] {
        let (message, _) = rounds("helper.py", "def read(): pass", mode);
        assert!(message.contains("subdirectory"), "{message}");
    }
}

#[test]
fn output_that_comes_through_a_filter_just_after_the_exit_is_kept() {
    let script = "#!/usr/bin/env bash\nexec > >(sleep 0.05; tee -a log)\necho Sunny";
    let env = with_pages(&[("page", script)]);
    let watch = env.start("watch --dir pages -n 100ms --page 1h");
    env.await_row(1, "Sunny");
    assert_eq!(watch.terminate(), "");
}

#[test]
fn a_job_that_holds_the_pipe_does_not_hold_up_its_page() {
    for script in ["#!/bin/sh\nsleep 600 &\necho Sunny", "#!/bin/sh\nsleep 600 &"] {
        let env = with_pages(&[("a", script), ("b", "Sunny")]);
        let watch = env.start("watch --dir pages --page 1h --stale 1h");
        env.await_row(1, "Sunny");
        watch.terminate();
    }
}
