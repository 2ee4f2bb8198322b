"""What a long run tells the person who waits for it."""

from windsite import console


def test_short_steps_in_a_row_show_progress_every_two_seconds(monkeypatch, capsys):
    now = [console.time.monotonic()]
    monkeypatch.setattr(console, "time", type("Clock", (), {"monotonic": lambda: now[0]}))
    monkeypatch.setattr(console, "_said_at", now[0])
    for step in ("roads", "towns", "slopes"):
        progress = console.Progress(step, 4)
        for _ in range(3):
            now[0] += 0.51
            progress.advance()
    assert capsys.readouterr().err.splitlines() == ["  towns: 25%", "  slopes: 50%"]
