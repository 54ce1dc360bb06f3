#!/usr/bin/env python3
"""A thermostat with a menu. Copy the class Display into your own program.

Usage: thermostat.py [FILE]

FILE holds the temperature in thousandths of a degree Celsius. By default it is that of the first
DS18B20. The buttons have the names of Adafruit's plate, which you can give to any under [buttons]:

  select        goes to the next screen, and a long press switches to standby and back
  up and down   change the setting on the screen, and go on changing it while they are held

A knob under [knobs] changes the setting too.

This program only shows and logs whether it would heat. Switch your relay in Thermostat.regulate.
"""

import glob
import logging
import os
import queue
import re
import signal
import subprocess
import sys
import threading
import time

EXIT_REFUSED = 2  # lcd has refused its config or its flags


class Display:
    """Shows screens through one pipe to lcd. Use it in a `with` statement.

    Only a thread of its own deals with lcd, so show() never blocks and never raises. lcd waits for
    a panel that is missing, and the thread starts lcd again if it ends. In both cases the newest
    screen comes back.

    Call show() at least every few seconds. If your program hangs or dies, the panel shows --.
    """

    LAST_COMMAND = ["lcd", "print", "--timeout", "forever", "--align", "justify"]
    COMMAND = [*LAST_COMMAND, "--scroll", "--stale", "10s"]
    SECONDS_TO_REPEAT = 3
    SECONDS_TO_FINISH = 2

    def __init__(self):
        self._screen = b""
        self._shown_at = time.monotonic()
        self._changed = threading.Event()
        self._closed = threading.Event()
        self._thread = threading.Thread(target=self._keep_lcd_running, daemon=True)
        self._thread.start()

    def __enter__(self):
        return self

    def __exit__(self, error, *_):
        if error:
            self.show("--")
        self.close()

    def show(self, *rows):
        """Replaces the screen. A tab in a row stretches to fill that row."""
        # A newline or an escape sequence in a row would change the other rows.
        rows = [re.sub(r"[\x00-\x08\x0a-\x1f\x7f-\x9f]", " ", str(row)) for row in rows]
        self._screen = ("\f" + "\n".join(rows) + "\n").encode("utf-8", "replace")
        self._shown_at = time.monotonic()
        self._changed.set()

    def close(self):
        """Leaves the last screen on the panel for good, and makes sure that lcd has ended."""
        self._closed.set()
        self._changed.set()
        self._thread.join()

    def _keep_lcd_running(self):
        while True:
            status = self._run_lcd(self.COMMAND, 0.1)
            # A bad config needs a person, so do not fill the log meanwhile.
            if self._closed.wait(10 if status == EXIT_REFUSED else 1):
                break
        self._run_lcd(self.LAST_COMMAND, self.SECONDS_TO_FINISH)

    def _run_lcd(self, command, seconds_to_finish):
        """Feeds one lcd process. Returns its exit status, or None if it had to be terminated."""
        try:
            # In a session of its own, lcd does not get the terminal's Ctrl-C.
            lcd = subprocess.Popen(
                command, stdin=subprocess.PIPE, bufsize=0, start_new_session=True
            )
        except OSError as error:
            logging.warning("cannot start lcd: %s", error)
            return EXIT_REFUSED
        with lcd.stdin:
            self._feed(lcd)
        try:
            return lcd.wait(seconds_to_finish)
        except subprocess.TimeoutExpired:
            # If lcd went on waiting for the panel, it would paint a stale screen when that is back.
            lcd.terminate()
        try:
            lcd.wait(self.SECONDS_TO_FINISH)
        except subprocess.TimeoutExpired:
            lcd.kill()
            lcd.wait()
        return None

    def _feed(self, lcd):
        """Sends each new screen, until lcd has ended or the display is closed."""
        os.set_blocking(lcd.stdin.fileno(), False)
        while lcd.poll() is None:
            self._changed.clear()
            is_last = self._closed.is_set()
            try:
                # A recent screen is repeated each second, in case the pipe was full or another
                # command has printed over it. An old one must be left to go stale.
                if is_last or time.monotonic() - self._shown_at < self.SECONDS_TO_REPEAT:
                    lcd.stdin.write(self._screen)
            except OSError:
                return
            if is_last:
                return
            self._changed.wait(1)


class Thermostat:
    """The settings, the menu, and the decision whether to heat."""

    # The step, the least value and the greatest value of each setting, in degrees.
    LIMITS = {"Target": (0.5, 5.0, 30.0), "Hysteresis": (0.1, 0.1, 2.0)}
    MENU = ["Home", *LIMITS]
    STEPS = {"up": 1, "down": -1, "up long": 1, "down long": -1}
    CLICKS = {"right": "up", "left": "down"}

    def __init__(self):
        self.settings = {"Target": 20.0, "Hysteresis": 0.5}
        self.entry = "Home"
        self.temperature = None
        self.is_on_standby = False
        self.is_heating = False
        self.held_at = float("-inf")

    def press(self, button):
        knob, _, direction = button.rpartition(" ")
        if knob:
            button = self.CLICKS.get(direction, button)
        if button == "select":
            self.entry = self.MENU[(self.MENU.index(self.entry) + 1) % len(self.MENU)]
        elif button == "select long":
            # This line repeats too, but a new long press cannot come within a second.
            if time.monotonic() - self.held_at > 0.9:
                self.is_on_standby = not self.is_on_standby
            self.held_at = time.monotonic()
            self.entry = "Home"
        elif button in self.STEPS:
            name = "Target" if self.entry == "Home" else self.entry
            step, least, greatest = self.LIMITS[name]
            value = round(self.settings[name] + self.STEPS[button] * step, 1)
            self.settings[name] = min(max(value, least), greatest)

    def regulate(self):
        # The heating starts below the target by the hysteresis, and goes on up to the target.
        limit = self.settings["Target"] - (0 if self.is_heating else self.settings["Hysteresis"])
        is_cold = self.temperature is not None and self.temperature < limit
        must_heat = is_cold and not self.is_on_standby
        if must_heat != self.is_heating:
            self.is_heating = must_heat
            logging.info("heating %s", "on" if must_heat else "off")

    def rows(self):
        if self.entry != "Home":
            return [f"\t{self.entry}\t", f"-\t{self.settings[self.entry]:.1f}°C\t+"]
        reading = "--" if self.temperature is None else f"{self.temperature:.1f}°C"
        state = "Standby" if self.is_on_standby else "Heating" if self.is_heating else "Idle"
        return [f"Room\t{reading}", f"{state}\t→{self.settings['Target']:.1f}°C"]


def read_buttons(events):
    """Queues each press. `lcd buttons` ends with this program, because its stdout is then closed."""
    command = ["lcd", "buttons", "--long", "1s", "--repeat", "200ms", "--timeout", "forever"]
    while True:
        try:
            with subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8") as lcd:
                for line in lcd.stdout:
                    events.put(("button", line.strip()))
        except OSError:
            return
        if lcd.returncode == EXIT_REFUSED:
            return  # lcd has said why, for example that the config has no buttons
        time.sleep(1)


def read_sensor(events, pattern):
    """Queues a temperature, or None, each second. A read is too slow for the menu to wait for."""
    while True:
        try:
            with open(glob.glob(pattern)[0], encoding="ascii") as file:
                events.put(("temperature", int(file.read()) / 1000))
        except (IndexError, OSError, ValueError):
            events.put(("temperature", None))
        time.sleep(1)


def main():
    logging.basicConfig(format="%(message)s", level=logging.INFO)
    sensor = glob.escape(sys.argv[1]) if sys.argv[1:] else "/sys/bus/w1/devices/28-*/temperature"
    events = queue.SimpleQueue()  # unlike a Queue, it may be used in a signal handler
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, lambda *_: events.put(("stop", None)))
    threading.Thread(target=read_buttons, args=[events], daemon=True).start()
    threading.Thread(target=read_sensor, args=[events, sensor], daemon=True).start()

    thermostat = Thermostat()
    with Display() as display:
        while True:
            kind, value = events.get()
            if kind == "stop":
                break
            if kind == "button":
                thermostat.press(value)
            else:
                thermostat.temperature = value
            thermostat.regulate()
            display.show(*thermostat.rows())
        thermostat.is_on_standby = True
        thermostat.regulate()
        display.show("Thermostat", "stopped")


if __name__ == "__main__":
    main()
