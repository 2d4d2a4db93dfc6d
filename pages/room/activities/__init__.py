"""What a class can do in a room."""

from largesse.pages.room.activities.activity_type import ActivityType
from largesse.pages.room.activities.be_the_network import BeTheNetwork
from largesse.pages.room.activities.challenge_board import ChallengeBoard
from largesse.pages.room.activities.play_it import PlayIt
from largesse.pages.room.activities.predictions import Predictions

KINDS: dict[str, ActivityType] = {
    "prediction": Predictions(),
    "game": PlayIt(),
    "network": BeTheNetwork(),
    "challenge": ChallengeBoard(),
}
