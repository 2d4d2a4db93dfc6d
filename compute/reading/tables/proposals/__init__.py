"""The readings worth weighing. Each module proposes one family of shapes, with its evidence."""
