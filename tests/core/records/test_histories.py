from hypothesis import given, settings
from hypothesis import strategies as st

from fieldtally_core.records.histories import UNKNOWN, Histories, Sighting

NIGHTS = ["1", "2", "3", "4"]


def sexed(*sexes):
    sightings = [Sighting("A", night, sex) for night, sex in enumerate(sexes)]
    return Histories.of(sightings, NIGHTS).group.tolist()


def test_a_night_without_a_capture_is_still_an_occasion():
    histories = Histories.of([Sighting("B", 2), Sighting("A", 0), Sighting("A", 2)], NIGHTS)
    assert histories.caught.astype(int).tolist() == [[1, 0, 1, 0], [0, 0, 1, 0]]


def test_no_sighting_gives_no_animal():
    assert Histories.of([], NIGHTS).caught.shape == (0, 4)


def test_sex_is_the_one_recorded_most_often_and_unknown_on_a_tie():
    assert sexed("female", "male", "male") == [1]
    assert sexed(None, "female", "unknown") == [0]
    assert sexed("female", "male") == sexed(None) == [UNKNOWN]


def test_a_capture_entered_twice_has_one_vote_on_the_sex():
    twice = [Sighting("A", 0, "male"), Sighting("A", 0, "male"), Sighting("A", 1, "female")]
    assert Histories.of(twice, NIGHTS).group.tolist() == [UNKNOWN]


def test_a_later_capture_overrules_a_loss():
    sightings = [
        Sighting("A", 0, released=False),
        Sighting("A", 1),
        Sighting("B", 1),
        Sighting("B", 1, released=False),
    ]
    assert Histories.of(sightings, NIGHTS).lost.tolist() == [False, True]


SIGHTING = st.builds(
    Sighting,
    st.sampled_from("ABC"),
    st.integers(0, 3),
    st.sampled_from(["female", "male", None]),
    st.booleans(),
)


@settings(derandomize=True, max_examples=50, deadline=None)
@given(st.lists(SIGHTING, max_size=12), st.randoms())
def test_order_of_sightings_does_not_matter(sightings, random):
    first = Histories.of(sightings, NIGHTS)
    random.shuffle(sightings)
    second = Histories.of(sightings, NIGHTS)
    for name in ("caught", "lost", "group"):
        assert getattr(first, name).tolist() == getattr(second, name).tolist()
