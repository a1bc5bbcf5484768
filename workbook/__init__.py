"""Cells to components, and a plan to cells. Nothing here is a public interface."""
