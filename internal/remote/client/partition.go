package client

import (
	"errors"
	"fmt"
	"slices"
	"time"
)

// partitionPatience is how long nodes must go on reporting a broken link before one of them is given up.
// A node that is merely frozen has been lost by then.
const partitionPatience = 4 * time.Second

// partition is what is known of nodes that reach the supervisor but not each other. Gossip cannot tell:
// it takes a node for alive as long as any other reaches it.
type partition struct {
	since  time.Time
	warned bool
}

// preferred returns the live nodes but the shunned, unless nobody else is left.
func (f *Fleet) preferred() []*member {
	nodes := f.live()
	others := slices.DeleteFunc(slices.Clone(nodes), func(m *member) bool { return slices.Contains(f.shunned, m.address) })
	if len(others) == 0 {
		return nodes
	}
	return others
}

// watchLinks ends the session of the host with the most broken links, once they have stayed broken.
func (d *Deployment) watchLinks() {
	p, worst := &d.partition, d.worstConnected()
	switch {
	case worst == nil:
		p.since, p.warned = time.Time{}, false
	case p.since.IsZero():
		p.since = time.Now()
	case time.Since(p.since) < partitionPatience:
	case d.union == nil:
		p.since, d.fleet.shunned = time.Time{}, append(d.fleet.shunned, worst.address)
		worst.session.Close(errors.New("it and other nodes cannot reach each other"))
	case !p.warned:
		p.warned = true
		d.fleet.warn(fmt.Sprintf("the node %s and other nodes cannot reach each other: waiting, since its part cannot move", worst.address))
	}
}

// worstConnected returns nil if all links work, or if some host has yet to learn which it has.
func (d *Deployment) worstConnected() (worst *member) {
	d.fleet.mutex.Lock()
	defer d.fleet.mutex.Unlock()
	broken := map[string]int{}
	for _, host := range d.hosts {
		if host.pulse.GetDeployments() != d.epoch {
			return nil
		}
		for _, other := range host.pulse.Unheard {
			broken[host.address]++
			broken[other]++
		}
	}
	most := 0
	for _, host := range d.hosts {
		if count := broken[host.address]; count > most {
			worst, most = host, count
		}
	}
	return worst
}
