"""The main job from end to end, shared by the library, the command and the dashboard."""
