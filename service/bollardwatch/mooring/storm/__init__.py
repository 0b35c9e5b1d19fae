"""A vessel at a quay in a storm, after API RP 2SK.

The origin is the vessel's centre, x points to the bow and y to port. A heading is the direction
towards which the weather pushes, in degrees from +x to +y.
"""
