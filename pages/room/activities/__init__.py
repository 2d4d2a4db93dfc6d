"""What a class can do in a room."""

from pages.room.activities.be_the_network import BeTheNetwork
from pages.room.activities.challenge_board import ChallengeBoard
from pages.room.activities.kind import Kind
from pages.room.activities.predictions import Predictions

KINDS: dict[str, Kind] = {
    "prediction": Predictions(),
    "network": BeTheNetwork(),
    "challenge": ChallengeBoard(),
}
