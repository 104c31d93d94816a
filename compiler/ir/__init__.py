"""A spec with its constants, lowered to moves on registers, and the facts about them."""
