package auction

// The slots of the state before any decision, and of the latest that has none but those which the ceiling allows.
const originSlot, baseSlot = 0, 1

// shelf hands out the other slots. Each steward takes tenders in the order sent, so a slot may be saved anew as soon as
// the last tender that loads it has gone out.
type shelf struct {
	spare []*slot
	// made counts the slots so far, and room is how many memory allows.
	made, room int
}

// slot is the number under which the auctioneer and every steward keep one state.
type slot struct {
	number int32
	users  int
}

func (s *shelf) hasRoom() bool { return s.made-len(s.spare) < s.room }

// reserve returns a slot with one user, even if there is no room.
func (s *shelf) reserve() *slot {
	if len(s.spare) == 0 {
		s.made++
		return &slot{number: baseSlot + int32(s.made), users: 1}
	}
	reserved := s.spare[len(s.spare)-1]
	s.spare, reserved.users = s.spare[:len(s.spare)-1], 1
	return reserved
}

// release takes a user off a slot, which may be nil.
func (s *shelf) release(used *slot) {
	if used == nil {
		return
	}
	if used.users--; used.users == 0 {
		s.spare = append(s.spare, used)
	}
}
