"""What turns a drawing function into a figure with sliders. It knows no model."""
