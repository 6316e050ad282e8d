from algorithms.random_streams import Purpose, stream


def test_no_two_seeds_or_purposes_share_a_stream():
    firsts = {stream(seed, purpose).random() for seed in range(5) for purpose in Purpose}
    assert len(firsts) == 5 * len(Purpose)


def test_a_stream_gives_the_same_coins_in_batches_as_at_once():
    batched = stream(3, Purpose.COINS)
    assert [*batched.random(4), *batched.random(6)] == list(stream(3, Purpose.COINS).random(10))
